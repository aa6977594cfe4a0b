(** Enclosures of the elementary functions, of their slopes, and of rounding to whole numbers, by way of Interval. *)

From Coq Require Import Floats Lia Lra.
From Flocq Require IEEE754.PrimFloat.
From Interval Require Basic Float_full Interval Primitive_ops Xreal.
From Halfulp Require Export Enclosure Runs.

Module F := Primitive_ops.PrimitiveFloat.
Module I := Float_full.FloatIntervalFull F.
Local Notation Xreal := Xreal.Xreal.
Local Notation "x 'inside' i" := (Interval.contains (I.convert i) x) (at level 70).

Definition working_precision := F.PtoP 53.
Definition export (i : enclosure) : I.type := match i with Span a b => Float.Ibnd a b | Entire => Float.Inan end.
Definition import (i : I.type) : enclosure := match i with Float.Ibnd a b => span a b | Float.Inan => Entire end.
Definition borrow (f : I.type -> I.type) (i : enclosure) : enclosure := import (f (export i)).

Lemma toX_val a : finite a = true -> F.toX a = Xreal (val a).
Proof.
  rewrite finite_B, F.toX_Prim2B. with_strategy transparent [val] unfold val.
  destruct (IEEE754.PrimFloat.Prim2B a); try easy. intros _. cbn -[Basic.FtoR F2R]. now rewrite Basic.FtoR_split.
Qed.

Lemma in_export x i : x ∈ i -> Xreal x inside export i.
Proof.
  destruct i as [| a b]; [easy |]. intros (A%toX_val & B%toX_val & H). unfold export, I.convert.
  change I.F.toX with F.toX in *.
  rewrite I.valid_lb_real, I.valid_ub_real; change I.F.toX with F.toX; now rewrite ?A, ?B.
Qed.

Lemma in_import x i : Xreal x inside i -> x ∈ import i.
Proof.
  destruct i as [| a b]; [easy |]. unfold I.convert. destruct (_ && _); [| cbn; lra]. change I.F.toX with F.toX.
  intros [A B]. apply in_span; intros E%toX_val; now rewrite E in *.
Qed.

Lemma in_borrow (g : R -> R) G f x i : I.extension G f -> G (Xreal x) = Xreal (g x) -> x ∈ i -> g x ∈ borrow f i.
Proof. intros Ext E X. apply in_import. rewrite <- E. now apply Ext, in_export. Qed.

(** * Whole numbers *)

Definition integer (m : mode) (i : enclosure) : enclosure :=
  let directly direction := borrow (I.nearbyint direction) in
  match m with
  | NearestEven => directly Basic.rnd_NE i
  | NearestAway => from_to (directly Basic.rnd_UP (sub i half)) (directly Basic.rnd_DN (add i half))
  | ToPositive => directly Basic.rnd_UP i
  | ToNegative => directly Basic.rnd_DN i
  | ToZero => directly Basic.rnd_ZR i
  end.

Lemma in_nearbyint direction x i : x ∈ i -> Basic.Rnearbyint direction x ∈ borrow (I.nearbyint direction) i.
Proof. now apply (in_borrow _ _ _ _ _ (I.nearbyint_correct direction)). Qed.

Lemma in_integer m x i : x ∈ i -> whole m x ∈ integer m i.
Proof.
  intros X. destruct m; cbn [integer]; try (eapply in_equal; [apply in_nearbyint, X | reflexivity]).
  eapply in_from_to; [apply in_nearbyint, in_sub, in_half; apply X | apply in_nearbyint, in_add, in_half; apply X |].
  pose proof (Rabs_le_inv _ _ (Znearest_half (Zle_bool 0) x)).
  split; apply IZR_le; [apply Zceil_glb | apply Zfloor_lub]; cbn [to_integer]; lra.
Qed.

(** * Values *)

Definition pi : enclosure := import (I.pi working_precision).

Lemma in_pi : PI ∈ pi.
Proof. apply in_import, I.pi_correct. Qed.

(** Narrows the values [j] of a nondecreasing function on [i], given a point of its graph. Interval's results can
    overshoot such a value, which would cost a sign or a binade. *)
Definition through (x0 y0 i j : enclosure) : enclosure :=
  let j := if all_le x0 i then at_least y0 j else j in
  if all_le i x0 then at_most y0 j else j.

Lemma in_through a b x y x0 y0 i j :
  a ∈ x0 -> b ∈ y0 -> x ∈ i -> y ∈ j -> (a <= x -> b <= y) -> (x <= a -> y <= b) -> y ∈ through x0 y0 i j.
Proof.
  intros A B X Y Up Down. unfold through.
  assert (y ∈ if all_le x0 i then at_least y0 j else j).
  { destruct (all_le x0 i) eqn:L; [| easy]. apply (in_at_least _ _ _ _ Y B), Up, (all_le_sound A X L). }
  destruct (all_le i x0) eqn:L; [| easy]. apply (in_at_most _ _ _ _ H B), Down, (all_le_sound X A L).
Qed.

Definition exponential (i : enclosure) : enclosure :=
  through zero one i (at_least zero (borrow (I.exp working_precision) i)).

Definition logarithm (i : enclosure) : enclosure :=
  if positive_on i then through one zero i (borrow (I.ln working_precision) i) else Entire.

Definition arctangent (i : enclosure) : enclosure := through zero zero i (borrow (I.atan working_precision) i).

(** Interval's cosine is tight only within a turn of zero, so whole turns are taken off first. *)
Definition cosine (i : enclosure) : enclosure :=
  let middle := match i with Span a b => point ((a + b) / 0x1.921fb54442d18p3) | Entire => Entire end in
  let turns := integer NearestEven middle in
  if is_bounded middle
  then meet (symmetric one) (borrow (I.cos working_precision) (sub i (mul turns (add pi pi))))
  else symmetric one.

(** Interval's own sine keeps its relative accuracy near zero, but has none near pi. *)
Definition sine (i : enclosure) : enclosure :=
  if all_le (absolute i) (Span 1.5 1.5)
  then through zero zero i (meet (symmetric one) (borrow (I.sin working_precision) i))
  else cosine (sub (mul pi half) i).

Definition values (g : elementary) (i : enclosure) : enclosure :=
  match g with
  | Exp => exponential i
  | Ln => logarithm i
  | Sin => sine i
  | Cos => cosine i
  | Tan => div (sine i) (cosine i)
  | Atan => arctangent i
  end.

Lemma in_exponential x i : x ∈ i -> exp x ∈ exponential i.
Proof.
  intros X. apply (in_through 0 1 x); auto with enclose; try (rewrite <- exp_0; apply exp_le).
  apply (in_at_least _ 0); auto using Rlt_le, exp_pos with enclose.
  now apply (in_borrow _ _ _ _ _ (I.exp_correct _)).
Qed.

Lemma in_logarithm x i : x ∈ i -> ln x ∈ logarithm i.
Proof.
  intros X. unfold logarithm. destruct (positive_on i) eqn:P; [apply (positive_sound X) in P | easy].
  assert (Monotonic : forall a b, 0 < a -> a <= b -> ln a <= ln b)
    by (intros a b A [H | <-]; auto using ln_increasing with real).
  apply (in_through 1 0 x); auto with enclose; try (rewrite <- ln_1; apply Monotonic; lra).
  apply (in_borrow _ _ _ _ _ (I.ln_correct _)); [| easy]. cbn. unfold Xreal.Xln'.
  destruct (Xreal.is_positive_spec x); [easy | lra].
Qed.

Lemma in_arctangent x i : x ∈ i -> atan x ∈ arctangent i.
Proof.
  intros X. apply (in_through 0 (atan 0) x); auto with enclose.
  - rewrite atan_0. apply in_zero.
  - now apply (in_borrow _ _ _ _ _ (I.atan_correct _)).
  - intros [H | <-]; auto using atan_increasing with real.
  - intros [H | <-]; auto using atan_increasing with real.
Qed.

Lemma cos_turns x n : cos (x - IZR n * (PI + PI)) = cos x.
Proof.
  replace (IZR n * (PI + PI)) with (2 * (IZR n * PI)) by ring.
  rewrite cos_minus, cos_2a_sin, sin_2a, (sin_eq_0_1 (IZR n * PI)) by eauto. ring.
Qed.

Lemma in_cosine x i : x ∈ i -> cos x ∈ cosine i.
Proof.
  intros X. assert (Unit : cos x ∈ symmetric one) by apply (in_symmetric _ 1 _ in_one), Rabs_le, COS_bound.
  unfold cosine. destruct i as [| a b]; [easy |]. set (middle := (_ / _)%float). destruct is_bounded; [| easy].
  apply in_meet; [easy |]. rewrite <- (cos_turns x (to_integer NearestEven (val middle))).
  apply (in_borrow _ _ _ _ _ (I.cos_correct _)); [easy |].
  apply in_sub, in_mul; [easy | apply in_integer, in_val | apply in_add; apply in_pi].
Qed.

Lemma in_sine x i : x ∈ i -> sin x ∈ sine i.
Proof.
  intros X. unfold sine. destruct all_le eqn:Small.
  - apply (all_le_sound (in_absolute _ _ X) (in_val 1.5)), Rabs_le_inv in Small.
    rewrite (val_constant 1.5 (3 # 2)) in Small by easy. unfold Q2R in Small. cbn in Small. pose proof PI2_3_2.
    apply (in_through 0 0 x); auto with enclose; try (intros; rewrite <- sin_0; apply sin_incr_1; lra).
    apply in_meet; [apply (in_symmetric _ 1 _ in_one), Rabs_le, SIN_bound |].
    now apply (in_borrow _ _ _ _ _ (I.sin_correct _)).
  - rewrite <- cos_shift. apply in_cosine, in_sub, X. apply in_mul; [apply in_pi | apply in_half].
Qed.

Lemma in_values g x i : x ∈ i -> function g x ∈ values g i.
Proof.
  destruct g; cbn [function values]; unfold tan;
    auto using in_exponential, in_logarithm, in_sine, in_cosine, in_arctangent, in_div.
Qed.

Definition defined_on (g : elementary) (i : enclosure) : bool :=
  match g with Ln => positive_on i | Tan => nonzero_on (cosine i) | _ => true end.

Lemma defined_sound g x i : x ∈ i -> defined_on g i = true -> domain g x.
Proof.
  intros X. destruct g; try easy; [apply (positive_sound X) | apply (nonzero_sound (in_cosine _ _ X))].
Qed.

(** * Slopes *)

Definition derivative (g : elementary) (x : R) : R :=
  match g with
  | Exp => exp x
  | Ln => 1 / x
  | Sin => cos x
  | Cos => - sin x
  | Tan => 1 / (cos x * cos x)
  | Atan => 1 / (1 + x * x)
  end.

Definition derivatives (g : elementary) (i : enclosure) : enclosure :=
  match g with
  | Exp => exponential i
  | Ln => div one i
  | Sin => cosine i
  | Cos => neg (sine i)
  | Tan => div one (square (cosine i))
  | Atan => div one (add one (square i))
  end.

Lemma in_derivatives g x i : x ∈ i -> derivative g x ∈ derivatives g i.
Proof. destruct g; cbn [derivative derivatives]; auto using in_exponential, in_sine, in_cosine with enclose. Qed.

Lemma has_derivative g x : domain g x -> derivable_pt_lim (function g) x (derivative g x).
Proof.
  destruct g; cbn [domain function derivative]; intros D.
  - apply derivable_pt_lim_exp.
  - unfold Rdiv. rewrite Rmult_1_l. now apply derivable_pt_lim_ln.
  - apply derivable_pt_lim_sin.
  - apply derivable_pt_lim_cos.
  - replace 1 with (cos x * cos x - - sin x * sin x) by (pose proof (sin2_cos2 x); unfold Rsqr in *; lra).
    apply (derivable_pt_lim_div sin cos); auto using derivable_pt_lim_sin, derivable_pt_lim_cos.
  - replace (1 / _) with (/ (1 + x ^ 2)) by (field; nra). apply derivable_pt_lim_atan.
Qed.

(** The mean value theorem. *)
Lemma mean_slope g x y i j :
  x ∈ i -> y ∈ j -> defined_on g (hull i j) = true ->
  exists s, s ∈ derivatives g (hull i j) /\ function g y - function g x = s * (y - x).
Proof.
  intros X Y D.
  assert (Between : forall c, x <= c <= y \/ y <= c <= x -> c ∈ hull i j) by eauto using in_hull.
  destruct (Rtotal_order x y) as [H | [<- | H]].
  1, 3: destruct (MVT_cor2 (function g) (derivative g) _ _ H) as (c & E & C);
    [eauto 6 using has_derivative, defined_sound | exists (derivative g c); split; [apply in_derivatives, Between |];
      lra].
  exists (derivative g x). split; [apply in_derivatives, Between |]; lra.
Qed.

Global Opaque integer pi values derivatives defined_on.
Global Hint Resolve in_integer in_pi in_values : enclose.
