(** Interval arithmetic on doubles. Each operation comes with a lemma that it keeps what it encloses. *)

From Coq Require Import Floats Lra Psatz.
From Halfulp Require Export Double.

(** An enclosure whose ends would not both be finite is [Entire]. One whose ends are crossed is empty. *)
Inductive enclosure := Entire | Span (lo hi : double).

Definition encloses (i : enclosure) (x : R) : Prop :=
  match i with Entire => True | Span lo hi => finite lo = true /\ finite hi = true /\ val lo <= x <= val hi end.

Notation "x ∈ i" := (encloses i x) (at level 70).

(** [auto with enclose] encloses a real expression in the same expression of enclosures. *)
Create HintDb enclose.

Definition span (lo hi : double) : enclosure := if finite lo &&& finite hi then Span lo hi else Entire.
Definition point (a : double) : enclosure := span a a.
Definition zero : enclosure := Span 0 0.
Definition one : enclosure := Span 1 1.
Definition half : enclosure := Span 0.5 0.5.

Lemma in_span lo hi x : is_below lo x -> is_above hi x -> x ∈ span lo hi.
Proof. unfold span, is_below, is_above. destruct (finite lo) eqn:L, (finite hi) eqn:H; cbn; auto. Qed.

Lemma in_point a x : (finite a = true -> val a = x) -> x ∈ point a.
Proof. intros H. apply in_span; intros F%H; lra. Qed.

Lemma in_entire x : x ∈ Entire.
Proof. easy. Qed.

Lemma in_zero : 0 ∈ zero.
Proof. apply (in_point 0). intros _. apply val_0. Qed.

Lemma in_one : 1 ∈ one.
Proof. apply (in_point 1). intros _. apply val_1. Qed.

Lemma in_half : / 2 ∈ half.
Proof. apply (in_point 0.5). intros _. apply val_half. Qed.

Lemma in_equal x y i : x ∈ i -> x = y -> y ∈ i.
Proof. now intros H <-. Qed.

(** Takes apart the enclosures in the hypotheses, and closes the cases that [Entire] makes trivial. *)
Ltac open_spans :=
  repeat match goal with
  | H : _ ∈ ?i |- _ => is_var i; destruct i; cbn [encloses] in *; try easy
  | H : _ /\ _ |- _ => destruct H
  end.

(** Settles a goal that only compares and picks ends. *)
Ltac by_comparison :=
  cbn [encloses]; unfold lesser, greater; repeat compare_doubles;
  cbn [encloses]; rewrite ?finite_opp, ?val_opp, ?val_0, ?val_1; repeat split; try easy; try lra.

(** * Tests *)

Definition is_empty (i : enclosure) : bool := match i with Span lo hi => (hi <? lo)%float | _ => false end.
Definition positive_on (i : enclosure) : bool := match i with Span lo _ => (0 <? lo)%float | _ => false end.
Definition negative_on (i : enclosure) : bool := match i with Span _ hi => (hi <? 0)%float | _ => false end.
Definition nonnegative_on (i : enclosure) : bool := match i with Span lo _ => (0 <=? lo)%float | _ => false end.
Definition nonpositive_on (i : enclosure) : bool := match i with Span _ hi => (hi <=? 0)%float | _ => false end.
Definition zero_on (i : enclosure) : bool := nonnegative_on i &&& nonpositive_on i.
Definition nonzero_on (i : enclosure) : bool := positive_on i ||| negative_on i.
Definition is_bounded (i : enclosure) : bool := if i then false else true.

(** Every member of [i] is at most, or is less than, every member of [j]. *)
Definition all_le (i j : enclosure) : bool := match i, j with Span _ a, Span b _ => (a <=? b)%float | _, _ => false end.
Definition all_lt (i j : enclosure) : bool := match i, j with Span _ a, Span b _ => (a <? b)%float | _, _ => false end.

Section Tests.
  Context {x y : R} {i j : enclosure}.
  Local Ltac test := intros until 1; open_spans; cbn [is_empty positive_on negative_on nonnegative_on nonpositive_on].

  Lemma not_empty : x ∈ i -> is_empty i = false.
  Proof. test. by_comparison. Qed.

  Lemma positive_sound : x ∈ i -> positive_on i = true -> 0 < x.
  Proof. test. by_comparison. Qed.

  Lemma negative_sound : x ∈ i -> negative_on i = true -> x < 0.
  Proof. test. by_comparison. Qed.

  Lemma nonnegative_sound : x ∈ i -> nonnegative_on i = true -> 0 <= x.
  Proof. test. by_comparison. Qed.

  Lemma nonpositive_sound : x ∈ i -> nonpositive_on i = true -> x <= 0.
  Proof. test. by_comparison. Qed.

  Lemma zero_sound : x ∈ i -> zero_on i = true -> x = 0.
  Proof. intros X [A%(nonnegative_sound X) B%(nonpositive_sound X)]%andb_prop. lra. Qed.

  Lemma nonzero_sound : x ∈ i -> nonzero_on i = true -> x <> 0.
  Proof. intros X [A%(positive_sound X) | A%(negative_sound X)]%orb_prop; lra. Qed.

  Lemma all_le_sound : x ∈ i -> y ∈ j -> all_le i j = true -> x <= y.
  Proof. intros X Y. open_spans. unfold all_le. by_comparison. Qed.

  Lemma all_lt_sound : x ∈ i -> y ∈ j -> all_lt i j = true -> x < y.
  Proof. intros X Y. open_spans. unfold all_lt. by_comparison. Qed.
End Tests.

(** * Operations that only pick ends *)

Definition neg (i : enclosure) : enclosure := match i with Span a b => Span (- b) (- a) | _ => Entire end.

Definition meet (i j : enclosure) : enclosure :=
  match i, j with Span a b, Span c d => Span (greater a c) (lesser b d) | Entire, _ => j | _, Entire => i end.

Definition hull (i j : enclosure) : enclosure :=
  match i, j with Span a b, Span c d => Span (lesser a c) (greater b d) | _, _ => Entire end.

Definition minimum (i j : enclosure) : enclosure :=
  match i, j with Span a b, Span c d => Span (lesser a c) (lesser b d) | _, _ => Entire end.

Definition maximum (i j : enclosure) : enclosure :=
  match i, j with Span a b, Span c d => Span (greater a c) (greater b d) | _, _ => Entire end.

Definition absolute (i : enclosure) : enclosure :=
  match i with Span a b => Span (greater 0 (greater a (- b))) (greater (- a) b) | _ => Entire end.

(** The members of [i] that are at most, or at least, some member of [j]. *)
Definition at_most (j i : enclosure) : enclosure :=
  match i, j with Span a b, Span _ d => Span a (lesser b d) | _, _ => i end.

Definition at_least (j i : enclosure) : enclosure :=
  match i, j with Span a b, Span c _ => Span (greater a c) b | _, _ => i end.

(** The same for a strict inequality. A number that is a double is then at least one double further. *)
Definition more_than (doubles : bool) (j i : enclosure) : enclosure :=
  match doubles, j with true, Span c _ => at_least (point (next_up c)) i | _, _ => at_least j i end.

Definition less_than (doubles : bool) (j i : enclosure) : enclosure := neg (more_than doubles (neg j) (neg i)).

(** From the least member of [i] to the greatest of [j]. *)
Definition from_to (i j : enclosure) : enclosure := match i, j with Span a _, Span _ d => Span a d | _, _ => Entire end.

Definition symmetric (i : enclosure) : enclosure := from_to (neg i) i.

Lemma in_neg x i : x ∈ i -> - x ∈ neg i.
Proof. intros. open_spans. unfold neg. by_comparison. Qed.

Lemma in_meet x i j : x ∈ i -> x ∈ j -> x ∈ meet i j.
Proof. intros. open_spans. unfold meet. by_comparison. Qed.

Lemma in_hull x y z i j : x ∈ i -> y ∈ j -> x <= z <= y \/ y <= z <= x -> z ∈ hull i j.
Proof. intros. open_spans. unfold hull. by_comparison. Qed.

Lemma in_minimum x y i j : x ∈ i -> y ∈ j -> Rmin x y ∈ minimum i j.
Proof. intros. open_spans. unfold minimum, Rmin. destruct Rle_dec; by_comparison. Qed.

Lemma in_maximum x y i j : x ∈ i -> y ∈ j -> Rmax x y ∈ maximum i j.
Proof. intros. open_spans. unfold maximum, Rmax. destruct Rle_dec; by_comparison. Qed.

Lemma in_absolute x i : x ∈ i -> Rabs x ∈ absolute i.
Proof. intros. open_spans. unfold absolute, Rabs. destruct Rcase_abs; by_comparison. Qed.

Lemma in_at_most x y i j : x ∈ i -> y ∈ j -> x <= y -> x ∈ at_most j i.
Proof. intros. open_spans. unfold at_most. by_comparison. Qed.

Lemma in_at_least x y i j : x ∈ i -> y ∈ j -> y <= x -> x ∈ at_least j i.
Proof. intros. open_spans. unfold at_least. by_comparison. Qed.

Lemma in_from_to x y z i j : x ∈ i -> y ∈ j -> x <= z <= y -> z ∈ from_to i j.
Proof. intros. open_spans. unfold from_to. by_comparison. Qed.

Lemma in_symmetric x y i : y ∈ i -> Rabs x <= y -> x ∈ symmetric i.
Proof. intros Y H%Rabs_le_inv. eapply in_from_to; eauto using in_neg. Qed.

(** Encloses a nondecreasing function, given enclosures of its values at doubles. *)
Definition monotonic (f : double -> enclosure) (i : enclosure) : enclosure :=
  match i with Span lo hi => from_to (f lo) (f hi) | Entire => Entire end.

Lemma in_monotonic (g : R -> R) f x i :
  (forall x y, x <= y -> g x <= g y) -> (forall a, finite a = true -> g (val a) ∈ f a) -> x ∈ i -> g x ∈ monotonic f i.
Proof. intros G F X. open_spans. eapply in_from_to; auto. Qed.

(** * Arithmetic *)

Definition add (i j : enclosure) : enclosure :=
  match i, j with Span a b, Span c d => span (add_down a c) (add_up b d) | _, _ => Entire end.

Definition sub (i j : enclosure) : enclosure := add i (neg j).

(** The product by [[a, b]] with [0 <= a]. *)
Definition mul_nonnegative (a b : double) (j : enclosure) : enclosure :=
  match j with
  | Span c d => span (mul_down (if c <? 0 then b else a) c) (mul_up (if d <? 0 then a else b) d)
  | Entire => Entire
  end%float.

Definition mul (i j : enclosure) : enclosure :=
  match i with
  | Span a b =>
      if 0 <=? a then mul_nonnegative a b j
      else if b <=? 0 then mul_nonnegative (- b) (- a) (neg j)
      else match j with
      | Span c d =>
          if 0 <=? c then mul_nonnegative c d i
          else if d <=? 0 then mul_nonnegative (- d) (- c) (neg i)
          else hull (mul_nonnegative b b j) (mul_nonnegative (- a) (- a) (neg j))
      | Entire => Entire
      end
  | Entire => Entire
  end%float.

Definition square (i : enclosure) : enclosure := let size := absolute i in mul size size.

Definition div_positive (i j : enclosure) : enclosure :=
  match i, j with
  | Span a b, Span c d => span (div_down a (if a <? 0 then c else d)) (div_up b (if b <? 0 then d else c))
  | _, _ => Entire
  end%float.

Definition div (i j : enclosure) : enclosure :=
  if positive_on j then div_positive i j else if negative_on j then div_positive (neg i) (neg j) else Entire.

Definition root (i : enclosure) : enclosure :=
  match i with Span a b => span (sqrt_down (greater 0 a)) (sqrt_up (greater 0 b)) | Entire => Entire end.

Lemma in_span_between lo hi l h x : is_below lo l -> is_above hi h -> l <= x <= h -> x ∈ span lo hi.
Proof. intros L H X. apply in_span; [intros F%L | intros F%H]; lra. Qed.

Lemma in_add x y i j : x ∈ i -> y ∈ j -> x + y ∈ add i j.
Proof. intros. open_spans. eapply in_span_between; [apply add_down_below | apply add_up_above | lra]. Qed.

Lemma in_sub x y i j : x ∈ i -> y ∈ j -> x - y ∈ sub i j.
Proof. intros. now apply in_add, in_neg. Qed.

Lemma in_mul_nonnegative x y a b j : 0 <= val a -> val a <= x <= val b -> y ∈ j -> x * y ∈ mul_nonnegative a b j.
Proof.
  intros. open_spans. eapply in_span_between; [apply mul_down_below | apply mul_up_above |].
  split; compare_doubles; nra.
Qed.

Lemma in_mul_nonpositive x y a b j :
  val b <= 0 -> val a <= x <= val b -> y ∈ j -> x * y ∈ mul_nonnegative (- b) (- a) (neg j).
Proof. intros. rewrite <- Rmult_opp_opp. apply in_mul_nonnegative; rewrite ?val_opp; auto using in_neg; lra. Qed.

Lemma in_mul x y i j : x ∈ i -> y ∈ j -> x * y ∈ mul i j.
Proof.
  intros X Y. destruct i as [| a b]; [easy |]. pose proof X as (Fa & Fb & Hx). unfold mul.
  compare_doubles; [now apply in_mul_nonnegative |]. compare_doubles; [now apply in_mul_nonpositive |].
  destruct j as [| c d]; [easy |]. pose proof Y as (Fc & Fd & Hy).
  compare_doubles; [rewrite Rmult_comm; now apply in_mul_nonnegative |].
  compare_doubles; [rewrite Rmult_comm; now apply in_mul_nonpositive |].
  apply (in_hull (val b * y) (val a * y)); [apply in_mul_nonnegative | apply in_mul_nonpositive |]; trivial; try lra.
  destruct (Rle_or_lt 0 y); [right | left]; nra.
Qed.

Lemma in_square x i : x ∈ i -> x * x ∈ square i.
Proof.
  intros X%in_absolute. apply (in_equal _ _ _ (in_mul _ _ _ _ X X)). rewrite <- Rabs_mult. apply Rabs_pos_eq. nra.
Qed.

Lemma in_div_positive x y i j : positive_on j = true -> x ∈ i -> y ∈ j -> x / y ∈ div_positive i j.
Proof.
  intros P X Y. destruct i as [| a b], j as [| c d]; try easy. destruct X as (Fa & Fb & X), Y as (Fc & Fd & Y).
  revert P. unfold positive_on, div_positive. compare_doubles; [intros _ | easy].
  assert (0 < / val d) by (apply Rinv_0_lt_compat; lra).
  assert (/ val d <= / y <= / val c) by (split; apply Rinv_le; lra).
  repeat compare_doubles; (eapply in_span_between; [apply div_down_below | apply div_up_above |]); trivial; nra.
Qed.

Lemma in_div x y i j : x ∈ i -> y ∈ j -> x / y ∈ div i j.
Proof.
  intros X Y. unfold div. destruct (positive_on j) eqn:P; [now apply in_div_positive |].
  destruct (negative_on j) eqn:N; [| easy]. pose proof (negative_sound Y N).
  replace (x / y) with (- x / - y) by (field; lra). apply in_div_positive; auto using in_neg.
  clear X. revert N. open_spans. cbn [neg positive_on negative_on]. by_comparison.
Qed.

Lemma in_root x i : x ∈ i -> R_sqrt.sqrt x ∈ root i.
Proof.
  intros. open_spans. unfold root, greater.
  repeat compare_doubles; (eapply in_span_between; [now apply sqrt_down_below | now apply sqrt_up_above |]).
  all: rewrite ?val_0, ?sqrt_0; split; auto using sqrt_pos, sqrt_le_1_alt; rewrite ?sqrt_neg_0; lra.
Qed.

(** [2^e], which need not be a double. *)
Definition power (e : Z) : enclosure := if (e <? -1074)%Z then Span 0 0x1p-1074 else point (Z.ldexp 1 e).

Lemma in_power e : two_to e ∈ power e.
Proof.
  unfold power. destruct (Z.ltb_spec e (-1074)).
  - repeat split; rewrite ?val_0, ?(val_power 0x1p-1074 (-1074)) by easy; auto using bpow_ge_0, bpow_le with zarith.
  - apply in_point. intros F. now rewrite ldexp_val, val_1, Rmult_1_l, nearest_power.
Qed.

Lemma in_val a : val a ∈ point a.
Proof. now apply in_point. Qed.

Lemma in_more_than doubles x y i j :
  (doubles = true -> is_double x) -> x ∈ i -> y ∈ j -> y < x -> x ∈ more_than doubles j i.
Proof.
  intros D X Y H. unfold more_than. destruct doubles, j as [| c d]; try (apply (in_at_least x y); now auto with real).
  destruct Y as (Fc & _ & Y). unfold point, span. destruct (finite (next_up c)) eqn:F; [| now destruct i].
  apply (in_at_least x (val (next_up c))); [easy | repeat split; auto with real |]. apply next_up_below; auto; lra.
Qed.

Lemma in_less_than doubles x y i j :
  (doubles = true -> is_double x) -> x ∈ i -> y ∈ j -> x < y -> x ∈ less_than doubles j i.
Proof.
  intros. rewrite <- (Ropp_involutive x).
  apply in_neg, (in_more_than _ _ (- y)); auto using in_neg, generic_format_opp with real.
Qed.

Global Hint Resolve in_entire in_zero in_one in_half in_val in_power in_neg in_meet in_minimum in_maximum in_absolute
  in_add in_sub in_mul in_square in_div in_root : enclose.
Global Hint Opaque neg meet minimum maximum absolute add sub mul square div root power point : enclose.
