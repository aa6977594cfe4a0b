(** Directed arithmetic on Coq's primitive doubles. Each result is the nearest double on its side, so an exact result
    stays exact: widening [2 + 2] past 4 would double the half ulp there. *)

From Coq Require Import Floats Lia Lra Qreals Zpower.
From Flocq Require Import BinarySingleNaN IEEE754.PrimFloat Pff2Flocq.
From Halfulp Require Export Vocabulary.

Notation double := PrimFloat.float.

(** The machine evaluates both arguments of [andb] and [orb]; these stop as soon as they can. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Definition finite (a : double) : bool := (abs a <? infinity)%float.
Definition val (a : double) : R := B2R (Prim2B a).

Notation two_to := (bpow radix2).
Notation double_exp := (FLT_exp (-1074) 53).
Notation is_double := (generic_format radix2 double_exp).
Notation nearest := (round radix2 double_exp ZnearestE).

Global Instance precision_positive p : Prec_gt_0 (Zpos p) := eq_refl.

Lemma finite_B a : finite a = BinarySingleNaN.is_finite (Prim2B a).
Proof.
  unfold finite. rewrite ltb_equiv, abs_equiv, infinity_equiv, Prim2B_B2Prim. now destruct (Prim2B a) as [| | |].
Qed.

Lemma val_double a : is_double (val a).
Proof. apply (generic_format_B2R 53 1024). Qed.

Lemma val_bounded a : Rabs (val a) < two_to 1024.
Proof. apply (abs_B2R_lt_emax 53 1024). Qed.

(** * Exact values *)

Definition dyadic (m e : Z) : Q :=
  match e with Zneg n => m # Pos.shiftl 1 (Npos n) | _ => Z.shiftl m e # 1 end.

Lemma dyadic_val m e : Q2R (dyadic m e) = IZR m * two_to e.
Proof.
  unfold Q2R. destruct e as [| n | n]; cbn [dyadic Qnum Qden].
  - cbn. lra.
  - rewrite Z.shiftl_mul_pow2, mult_IZR, (IZR_Zpower radix2) by easy. lra.
  - cbn [bpow]. do 3 f_equal. change (Pos.shiftl 1 (N.pos n)) with (shift_pos n 1). rewrite shift_pos_correct. cbn. lia.
Qed.

Definition to_rational (a : double) : Q :=
  match Prim2SF a with S754_finite s m e => dyadic (cond_Zopp s (Zpos m)) e | _ => 0 end.

Lemma to_rational_val a : Q2R (to_rational a) = val a.
Proof.
  unfold to_rational, val. rewrite <- B2SF_Prim2B. destruct (Prim2B a); try apply RMicromega.Q2R_0. apply dyadic_val.
Qed.

Lemma val_constant a q : Qeq_bool (to_rational a) q = true -> val a = Q2R q.
Proof. intros H%RMicromega.Qeq_true. now rewrite <- to_rational_val. Qed.

Lemma val_power a e : Qeq_bool (to_rational a) (dyadic 1 e) = true -> val a = two_to e.
Proof. intros ->%val_constant. rewrite dyadic_val. lra. Qed.

Lemma val_0 : val 0 = 0.
Proof. now rewrite (val_constant 0 0), RMicromega.Q2R_0. Qed.

Lemma val_1 : val 1 = 1.
Proof. now rewrite (val_power 1 0). Qed.

Lemma val_half : val 0.5 = / 2.
Proof. now rewrite (val_power 0.5 (-1)). Qed.

(** * The primitive operations *)

Lemma leb_val a b : finite a = true -> finite b = true -> (a <=? b)%float = (val a <=? val b).
Proof. rewrite !finite_B, leb_equiv. apply Bleb_correct. Qed.

Lemma ltb_val a b : finite a = true -> finite b = true -> (a <? b)%float = (val a <? val b).
Proof. rewrite !finite_B, ltb_equiv. apply Bltb_correct. Qed.

Lemma eqb_val a b : finite a = true -> finite b = true -> (a =? b)%float = (val a =? val b).
Proof. rewrite !finite_B, eqb_equiv. apply Beqb_correct. Qed.

Lemma finite_opp a : finite (- a) = finite a.
Proof. now rewrite !finite_B, opp_equiv, is_finite_Bopp. Qed.

Lemma val_opp a : val (- a) = - val a.
Proof. unfold val. now rewrite opp_equiv, B2R_Bopp. Qed.

(** Decides one comparison of doubles that are known to be finite. *)
Ltac finiteness := rewrite ?finite_opp; (assumption || reflexivity).
Ltac compare_doubles :=
  match goal with
  | |- context [(?a <=? ?b)%float] => rewrite (leb_val a b) by finiteness; destruct (Rle_bool_spec (val a) (val b))
  | |- context [(?a <? ?b)%float] => rewrite (ltb_val a b) by finiteness; destruct (Rlt_bool_spec (val a) (val b))
  | |- context [(?a =? ?b)%float] => rewrite (eqb_val a b) by finiteness; destruct (Req_bool_spec (val a) (val b))
  end;
  rewrite ?val_opp, ?val_0, ?val_1 in *.

(** Uses one of Flocq's specifications [H], whose case of overflow contradicts the finite result. *)
Local Ltac unless_overflow H Finite :=
  destruct Rlt_bool in H; [apply H | rewrite <- is_finite_SF_B2SF in Finite; now rewrite ?H, ?(proj1 H) in Finite].

Lemma add_val a b :
  finite (a + b) = true -> finite a = true /\ finite b = true /\ val (a + b) = nearest (val a + val b).
Proof.
  unfold val. rewrite !finite_B, add_equiv. intros F.
  assert (Hab : BinarySingleNaN.is_finite (Prim2B a) = true /\ BinarySingleNaN.is_finite (Prim2B b) = true)
    by now destruct (Prim2B a) as [| [] | |], (Prim2B b) as [| [] | |].
  destruct Hab as [Fa Fb]. repeat split; trivial.
  pose proof (Bplus_correct _ _ Hprec Hmax mode_NE _ _ Fa Fb) as H. unless_overflow H F.
Qed.

Lemma sub_val a b :
  finite (a - b) = true -> finite a = true /\ finite b = true /\ val (a - b) = nearest (val a - val b).
Proof.
  unfold val. rewrite !finite_B, sub_equiv. intros F.
  assert (Hab : BinarySingleNaN.is_finite (Prim2B a) = true /\ BinarySingleNaN.is_finite (Prim2B b) = true)
    by now destruct (Prim2B a) as [| [] | |], (Prim2B b) as [| [] | |].
  destruct Hab as [Fa Fb]. repeat split; trivial.
  pose proof (Bminus_correct _ _ Hprec Hmax mode_NE _ _ Fa Fb) as H. unless_overflow H F.
Qed.

Lemma mul_val a b :
  finite (a * b) = true -> finite a = true /\ finite b = true /\ val (a * b) = nearest (val a * val b).
Proof.
  unfold val. rewrite !finite_B, mul_equiv. intros F. repeat split.
  1, 2: now destruct (Prim2B a), (Prim2B b).
  pose proof (Bmult_correct _ _ Hprec Hmax mode_NE (Prim2B a) (Prim2B b)) as H. unless_overflow H F.
Qed.

Lemma div_val a b : val b <> 0 -> finite (a / b) = true -> val (a / b) = nearest (val a / val b).
Proof.
  unfold val. rewrite !finite_B, div_equiv. intros B F.
  pose proof (Bdiv_correct _ _ Hprec Hmax mode_NE (Prim2B a) _ B) as H. unless_overflow H F.
Qed.

Lemma sqrt_val a : val (PrimFloat.sqrt a) = nearest (R_sqrt.sqrt (val a)).
Proof. unfold val. rewrite sqrt_equiv. apply Bsqrt_correct. Qed.

Lemma next_up_val a : finite a = true -> finite (next_up a) = true -> val (next_up a) = succ radix2 double_exp (val a).
Proof.
  unfold val. rewrite !finite_B, next_up_equiv. intros Fa F.
  pose proof (Bsucc_correct _ _ Hprec Hmax _ Fa) as H. unless_overflow H F.
Qed.

Lemma ldexp_val a e : finite (Z.ldexp a e) = true -> val (Z.ldexp a e) = nearest (val a * two_to e).
Proof.
  unfold val. rewrite !finite_B, ldexp_equiv. intros F.
  pose proof (Bldexp_correct _ _ Hprec Hmax mode_NE (Prim2B a) e) as H. unless_overflow H F.
Qed.

Lemma nearest_power e : (-1074 <= e)%Z -> nearest (two_to e) = two_to e.
Proof. intros H. apply round_generic, generic_format_FLT_bpow; auto with typeclass_instances. Qed.

(** The largest power of two that is at most [|a|]. *)
Definition binade (a : double) : double := ldshiftexp 0.5 (snd (frshiftexp a)).

Lemma binade_val a : val a <> 0 -> finite (binade a) = true -> val (binade a) = two_to (mag radix2 (val a) - 1).
Proof.
  intros Nonzero. unfold binade. pose proof (frshiftexp_equiv a) as E. destruct (frshiftexp a) as [m e].
  pose proof (Bfrexp_correct _ _ Hprec (Prim2B a) (is_finite_strict_B2R _ _ _ Nonzero)) as M. rewrite <- E in M.
  destruct M as [_ [_ M]]; [easy |]. cbn [snd]. rewrite finite_B. unfold val at 1. rewrite ldshiftexp_equiv, M.
  fold (val a). intros F. rewrite <- nearest_power.
  - replace (two_to _) with (val 0.5 * two_to (mag radix2 (val a)))
      by (unfold Z.sub; rewrite val_half, bpow_plus; cbn; lra).
    pose proof (Bldexp_correct _ _ Hprec Hmax mode_NE (Prim2B 0.5) (mag radix2 (val a))) as H. unless_overflow H F.
  - pose proof (mag_generic_gt radix2 _ _ Nonzero (val_double a)) as H. unfold cexp, FLT_exp in H. lia.
Qed.

(** * Bounds. A bound that is not finite says nothing. *)

Definition is_above (a : double) (x : R) : Prop := finite a = true -> x <= val a.
Definition is_below (a : double) (x : R) : Prop := finite a = true -> val a <= x.

Lemma below_opp a x : is_above a (- x) -> is_below (- a) x.
Proof. unfold is_below. rewrite finite_opp, val_opp. intros H F%H. lra. Qed.

(** Given the double [a] nearest to a number, and whether it is already at least that number. *)
Definition raise (a : double) (enough : bool) : double := if enough then a else if finite a then next_up a else a.

Lemma raise_above a enough x :
  (finite a = true -> val a = nearest x /\ (enough = true -> x <= val a)) -> is_above (raise a enough) x.
Proof.
  unfold raise, is_above. intros H. destruct enough; [intros F; now apply H |].
  destruct (finite a) eqn:Fa; [| congruence]. intros F. rewrite next_up_val, (proj1 (H eq_refl)) by easy.
  apply succ_round_ge_id; auto with typeclass_instances.
Qed.

(** Rewrites the value of a finite sum, difference or product in terms of its operands, which are finite too. *)
Local Ltac unfold_operations :=
  repeat match goal with
  | H : finite (_ + _) = true |- _ => apply add_val in H as (? & ? & H); rewrite ?H; clear H
  | H : finite (_ - _) = true |- _ => apply sub_val in H as (? & ? & H); rewrite ?H; clear H
  | H : finite (_ * _) = true |- _ => apply mul_val in H as (? & ? & H); rewrite ?H; clear H
  end.

(** Knuth's two-sum: the error of [a + b]. *)
Definition sum_error (a b s : double) : double := let b' := (s - a)%float in (a - (s - b') + (b - b'))%float.

Lemma sum_error_val a b :
  finite (sum_error a b (a + b)) = true -> val (a + b) + val (sum_error a b (a + b)) = val a + val b.
Proof.
  unfold sum_error. intros F. unfold_operations.
  apply (TwoSum_correct (-1074) 53); try apply val_double; try easy.
  intros x. rewrite Z.even_opp, Z.even_add. now destruct (Z.even x).
Qed.

Definition add_up (a b : double) : double :=
  let s := (a + b)%float in
  let error := sum_error a b s in
  raise s ((error <=? 0)%float &&& finite error).

Lemma add_up_above a b : is_above (add_up a b) (val a + val b).
Proof.
  apply raise_above. intros F. split; [now apply add_val |]. intros [H Fe]%andb_prop. revert H.
  pose proof (sum_error_val a b Fe). compare_doubles; [lra | easy].
Qed.

(** Dekker's product: the error of [a * b], short of overflow and underflow. *)
Definition product_error (a b p : double) : double :=
  (let a' := a * 134217729 in let a1 := a - a' + a' in let a2 := a - a1 in
   let b' := b * 134217729 in let b1 := b - b' + b' in let b2 := b - b1 in
   - p + a1 * b1 + a1 * b2 + a2 * b1 + a2 * b2)%float.

Lemma product_error_val a b :
  finite (product_error a b (a * b)) = true -> two_to (-969) <= Rabs (val a * val b) ->
  val a * val b = val (a * b) + val (product_error a b (a * b)).
Proof.
  assert (Splitter : val 134217729 = two_to 27 + 1).
  { rewrite (val_constant _ 134217729) by easy. unfold Q2R. cbn. lra. }
  unfold product_error. intros F Large. unfold_operations. rewrite val_opp, Splitter.
  match goal with H : finite (- _) = true |- _ => rewrite finite_opp in H; apply mul_val in H as (_ & _ & ->) end.
  apply (Dekker radix2 (-1074) 53); try apply val_double; auto; easy.
Qed.

(** Decides [a * b <= c]. Where Dekker's product does not apply, rational arithmetic does. *)
Definition product_le (a b c : double) : bool :=
  let p := (a * b)%float in
  let error := product_error a b p in
  if finite error &&& ((0x1p-969 <? p) ||| (0x1p-969 <? - p))%float
  then (p <? c)%float ||| ((p <=? c) &&& (error <=? 0))%float
  else if ((a =? 0) ||| (b =? 0))%float then (0 <=? c)%float
  else Qle_bool (to_rational a * to_rational b) (to_rational c).

Lemma product_le_sound a b c :
  finite a = true -> finite b = true -> finite c = true -> product_le a b c = true -> val a * val b <= val c.
Proof.
  intros Fa Fb Fc. unfold product_le. destruct (finite (product_error _ _ _) &&& _) eqn:Dekker.
  - apply andb_prop in Dekker as [Fe Large].
    assert (Fp : finite (a * b) = true).
    { unfold product_error in Fe. do 4 apply add_val in Fe as (Fe & _). now rewrite finite_opp in Fe. }
    destruct (mul_val a b Fp) as (_ & _ & P).
    assert (E : two_to (-969) <= Rabs (val a * val b)).
    { apply Rnot_lt_le. intros Small%Rlt_le.
      apply (abs_round_le_generic radix2 double_exp ZnearestE), Rabs_le_inv in Small; [| now apply generic_format_bpow].
      rewrite <- P, <- (val_power 0x1p-969 (-969)) in Small
        by easy. revert Large. repeat compare_doubles; easy || lra. }
    apply (product_error_val a b Fe) in E.
    pose proof (round_ge_generic radix2 double_exp ZnearestE _ (val a * val b) (val_double c)) as Monotonic.
    repeat compare_doubles; easy || lra.
  - repeat compare_doubles; try easy; try (intros _; nra).
    all: intros Hle%RMicromega.Qle_true; now rewrite Q2R_mult, !to_rational_val in Hle.
Qed.

Definition mul_up (a b : double) : double := let p := (a * b)%float in raise p (product_le a b p).

Lemma mul_up_above a b : is_above (mul_up a b) (val a * val b).
Proof.
  apply raise_above. intros F. destruct (mul_val a b F) as (Fa & Fb & P). split; [easy | now apply product_le_sound].
Qed.

Definition div_up (a b : double) : double := let q := (a / b)%float in raise q (product_le (- q) b (- a)).

Lemma div_up_above a b : finite a = true -> finite b = true -> 0 < val b -> is_above (div_up a b) (val a / val b).
Proof.
  intros Fa Fb B. apply raise_above. intros F. split; [apply div_val; [lra | easy] |].
  intros H%product_le_sound; try finiteness. rewrite !val_opp in H.
  apply Rmult_le_reg_r with (val b); [easy |]. field_simplify; lra.
Qed.

Definition sqrt_up (a : double) : double := let s := PrimFloat.sqrt a in raise s (product_le (- s) s (- a)).

Lemma nearest_sqrt_nonnegative x : 0 <= nearest (R_sqrt.sqrt x).
Proof. apply round_ge_generic; auto using generic_format_0, sqrt_pos with typeclass_instances. Qed.

Lemma sqrt_up_above a : finite a = true -> is_above (sqrt_up a) (R_sqrt.sqrt (val a)).
Proof.
  intros Fa. apply raise_above. intros F. split; [apply sqrt_val |].
  intros H%product_le_sound; try finiteness. rewrite !val_opp in H.
  rewrite <- (sqrt_square (val (PrimFloat.sqrt a))) by (rewrite sqrt_val; apply nearest_sqrt_nonnegative).
  apply sqrt_le_1_alt. lra.
Qed.

Definition sqrt_down (a : double) : double := let s := PrimFloat.sqrt a in (- raise (- s) (product_le s s a))%float.

Lemma sqrt_down_below a : finite a = true -> is_below (sqrt_down a) (R_sqrt.sqrt (val a)).
Proof.
  intros Fa. apply below_opp, raise_above. rewrite finite_opp, val_opp. intros F.
  split; [now rewrite round_NE_opp, sqrt_val |]. intros H%product_le_sound; try easy.
  rewrite <- (sqrt_square (val (PrimFloat.sqrt a))) by (rewrite sqrt_val; apply nearest_sqrt_nonnegative).
  now apply Ropp_le_contravar, sqrt_le_1_alt.
Qed.

Definition add_down (a b : double) : double := (- add_up (- a) (- b))%float.
Definition mul_down (a b : double) : double := (- mul_up (- a) b)%float.
Definition div_down (a b : double) : double := (- div_up (- a) b)%float.

Lemma add_down_below a b : is_below (add_down a b) (val a + val b).
Proof. apply below_opp. rewrite Ropp_plus_distr, <- !val_opp. apply add_up_above. Qed.

Lemma mul_down_below a b : is_below (mul_down a b) (val a * val b).
Proof. apply below_opp. rewrite Ropp_mult_distr_l, <- val_opp. apply mul_up_above. Qed.

Lemma div_down_below a b : finite a = true -> finite b = true -> 0 < val b -> is_below (div_down a b) (val a / val b).
Proof. intros. apply below_opp. rewrite <- Ropp_div, <- val_opp. apply div_up_above; finiteness. Qed.

Lemma next_up_below a x : finite a = true -> is_double x -> val a < x -> is_below (next_up a) x.
Proof.
  intros Fa X H F. rewrite next_up_val by easy. apply succ_le_lt; auto using val_double with typeclass_instances.
Qed.

Definition lesser (a b : double) : double := if (a <=? b)%float then a else b.
Definition greater (a b : double) : double := if (a <=? b)%float then b else a.

Global Opaque add_up add_down mul_up mul_down div_up div_down sqrt_up sqrt_down binade val finite.
