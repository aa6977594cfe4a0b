(** What is known of a number's bits: the grid that it lies on, and how many digits it needs. *)

From Coq Require Import Floats Lia Lra Psatz.
From Flocq Require Import Mult_error.
From Halfulp Require Export Exact.

(** The number is a multiple of a power of two that is at least [grid], unless that is zero. *)
Record shape := Shape { grid : double; digits : option positive }.

Definition on_grid (g : double) (x : R) : Prop :=
  finite g = true /\ (0 < val g -> exists m e, val g <= two_to e /\ x = IZR m * two_to e).

Definition has_digits (d : option positive) (x : R) : Prop :=
  match d with Some p => generic_format radix2 (FLX_exp (Zpos p)) x | None => True end.

Definition shaped (s : shape) (x : R) : Prop := on_grid (grid s) x /\ has_digits (digits s) x.

Definition lower (i : enclosure) : double := match i with Span lo _ => lo | Entire => 0%float end.

Definition shapeless : shape := Shape 0 None.
Definition integral : shape := Shape 1 None.

Lemma no_grid x : on_grid 0 x.
Proof. split; [easy |]. rewrite val_0. lra. Qed.

Lemma shaped_shapeless x : shaped shapeless x.
Proof. split; [apply no_grid | easy]. Qed.

Lemma on_grid_lower i m e : two_to e ∈ i -> on_grid (lower i) (IZR m * two_to e).
Proof. destruct i; [intros; apply no_grid |]. intros (F & _ & H). split; [easy |]. now exists m, e. Qed.

Lemma shaped_integral n : shaped integral (IZR n).
Proof. split; [| easy]. rewrite <- (Rmult_1_r (IZR n)). apply (on_grid_lower one n 0), in_one. Qed.

Lemma multiple_of_finer m e k : (k <= e)%Z -> IZR m * two_to e = IZR (m * 2 ^ (e - k)) * two_to k.
Proof. intros H. exact (F2R_change_exp radix2 k m e H). Qed.

Lemma on_grid_finer g h x : finite h = true -> val h <= val g -> on_grid g x -> on_grid h x.
Proof.
  intros F H [_ G]. split; [easy |]. intros P. destruct G as (m & e & G & E); [lra |]. exists m, e. split; [lra | easy].
Qed.

Lemma on_grid_lesser g h x y : on_grid g x -> on_grid h y -> on_grid (lesser g h) x /\ on_grid (lesser g h) y.
Proof.
  intros X Y. pose proof (proj1 X). pose proof (proj1 Y). unfold lesser.
  compare_doubles; split; eauto using on_grid_finer with real.
Qed.

Lemma on_grid_greater g h x : on_grid g x -> on_grid h x -> on_grid (greater g h) x.
Proof. unfold greater. now destruct (g <=? h)%float. Qed.

Lemma has_more_digits p q x : (p <= q)%positive -> has_digits (Some p) x -> has_digits (Some q) x.
Proof. intros H. apply generic_inclusion_mag. unfold FLX_exp. lia. Qed.

(** * Operations *)

Lemma shaped_opp s x : shaped s x -> shaped s (- x).
Proof.
  intros [[F G] D]. repeat split; [easy | | destruct (digits s); [now apply generic_format_opp | easy]].
  intros (m & e & H & ->)%G. exists (- m)%Z, e. rewrite opp_IZR. split; [easy | ring].
Qed.

Lemma shaped_abs s x : shaped s x -> shaped s (Rabs x).
Proof. unfold Rabs. destruct Rcase_abs; auto using shaped_opp. Qed.

Definition either (s t : shape) : shape :=
  Shape (lesser (grid s) (grid t))
    match digits s, digits t with Some p, Some q => Some (Pos.max p q) | _, _ => None end.

Lemma shaped_either s t x y z : shaped s x -> shaped t y -> z = x \/ z = y -> shaped (either s t) z.
Proof.
  intros [X Dx] [Y Dy] Z. destruct (on_grid_lesser _ _ _ _ X Y). split; [now destruct Z as [-> | ->] |]. cbn.
  destruct (digits s), (digits t); try easy. destruct Z as [-> | ->]; eapply has_more_digits; eauto; lia.
Qed.

Definition sum (s t : shape) : shape := Shape (lesser (grid s) (grid t)) None.

Lemma shaped_sum s t x y : shaped s x -> shaped t y -> shaped (sum s t) (x + y).
Proof.
  intros [X _] [Y _]. destruct (on_grid_lesser _ _ _ _ X Y) as [[F Gx] [_ Gy]]. repeat split; [easy |]. intros P.
  destruct (Gx P) as (m & e & He & ->), (Gy P) as (n & k & Hk & ->).
  rewrite (multiple_of_finer m e (Z.min e k)), (multiple_of_finer n k (Z.min e k)), <- Rmult_plus_distr_r,
    <- plus_IZR by lia.
  do 2 eexists. split; [| reflexivity]. now apply Z.min_case.
Qed.

(** A power of two that is too small for a double rounds to zero. *)
Lemma nearest_le_power x e : x <= two_to e -> nearest x <= two_to e.
Proof.
  intros H. destruct (Z_le_gt_dec (-1074) e) as [E | E].
  - rewrite <- (nearest_power e E). apply round_le; auto with typeclass_instances.
  - destruct (mul_val 0x1p-1074 0.5 eq_refl) as (_ & _ & Tie). change (0x1p-1074 * 0.5)%float with 0%float in Tie.
    rewrite val_0, (val_power _ (-1074)), (val_power 0.5 (-1)), <- bpow_plus in Tie by easy.
    apply Rle_trans with 0; [rewrite Tie | apply bpow_ge_0]. apply round_le; auto with typeclass_instances.
    apply (Rle_trans _ _ _ H), bpow_le. lia.
Qed.

(** A number of one digit is zero or a power of two, and scaling by it leaves the digits as they were. *)
Lemma one_digit x : has_digits (Some 1%positive) x -> exists e, x = 0 \/ x = two_to e \/ x = - two_to e.
Proof.
  intros [[m e] -> H]%FLX_format_generic; [| easy]. exists e. unfold F2R. cbn in *.
  assert (m = 0 \/ m = 1 \/ m = -1)%Z as [-> | [-> | ->]] by lia; lra.
Qed.

Lemma has_digits_scaled d x y e : has_digits d x -> y = 0 \/ y = two_to e \/ y = - two_to e -> has_digits d (x * y).
Proof.
  destruct d; [cbn | easy]. intros X [-> | [-> | ->]]; rewrite ?Rmult_0_r, <- ?Ropp_mult_distr_r;
    auto using generic_format_0, generic_format_opp, mult_bpow_exact_FLX.
Qed.

Definition is_power (s : shape) : bool := match digits s with Some 1%positive => true | _ => false end.

Lemma is_power_sound s x : shaped s x -> is_power s = true -> exists e, x = 0 \/ x = two_to e \/ x = - two_to e.
Proof. intros [_ D]. unfold is_power. destruct (digits s) as [[] |]; try easy. auto using one_digit. Qed.

Definition product (s t : shape) : shape :=
  let g := (grid s * grid t)%float in
  Shape (if (0 <? grid s) &&& (0 <? grid t) &&& finite g then g else 0)%float
        (if is_power t then digits s else if is_power s then digits t else None).

Lemma shaped_product s t x y : shaped s x -> shaped t y -> shaped (product s t) (x * y).
Proof.
  intros X Y. split; cbn [product grid digits].
  - destruct X as [[Fs X] _], Y as [[Ft Y] _]. repeat compare_doubles; try apply no_grid.
    destruct (finite (_ * _)) eqn:F; [| apply no_grid]. split; [easy | intros _].
    destruct X as (m & e & He & ->), Y as (n & k & Hk & ->); trivial. destruct (mul_val _ _ F) as (_ & _ & ->).
    exists (m * n)%Z, (e + k)%Z. split; [apply nearest_le_power |]; rewrite ?mult_IZR, bpow_plus; [nra | ring].
  - destruct (is_power t) eqn:T; [| destruct (is_power s) eqn:S; [| easy]].
    + destruct (is_power_sound _ _ Y T). eapply has_digits_scaled; [apply X | eassumption].
    + destruct (is_power_sound _ _ X S). rewrite Rmult_comm. eapply has_digits_scaled; [apply Y | eassumption].
Qed.

(** The shape of [1 / y] for a [y] in [i]. *)
Definition reciprocal (t : shape) (i : enclosure) : shape :=
  if is_power t &&& nonzero_on i then Shape (lower (div one (absolute i))) (Some 1%positive) else shapeless.

Lemma has_digits_size m e : has_digits (Some (Pos.size m)) (IZR (Zpos m) * two_to e).
Proof.
  apply generic_format_FLX. exists (Defs.Float radix2 (Zpos m) e); [easy |].
  change (Zpos m < 2 ^ Zpos (Pos.size m))%Z. rewrite <- Pos2Z.inj_pow. apply Pos.size_gt.
Qed.

Lemma shaped_reciprocal t y i : shaped t y -> y ∈ i -> shaped (reciprocal t i) (/ y).
Proof.
  intros T Y. unfold reciprocal. destruct (is_power t &&& nonzero_on i) eqn:H; [| apply shaped_shapeless].
  apply andb_prop in H as [[e E]%(is_power_sound _ _ T) Nonzero%(nonzero_sound Y)].
  assert (Size : Rabs y = two_to e).
  { destruct E as [| [-> | ->]]; [easy | | rewrite Rabs_Ropp]; apply Rabs_pos_eq, bpow_ge_0. }
  assert (S : shaped (Shape (lower (div one (absolute i))) (Some 1%positive)) (1 * two_to (- e))).
  { split; [apply on_grid_lower | apply (has_digits_size 1)].
    rewrite bpow_opp, <- Size, <- (Rmult_1_l (/ _)). apply in_div; auto with enclose. }
  rewrite Rmult_1_l, bpow_opp in S. destruct E as [| [-> | ->]]; [easy | easy |]. rewrite Rinv_opp.
  now apply shaped_opp.
Qed.

(** * Constants *)

Fixpoint odd_part (m : positive) (e : Z) : positive * Z := match m with xO n => odd_part n (e + 1) | _ => (m, e) end.

Definition shape_of_rational (q : Q) : shape :=
  if Qeq_bool q 0 then Shape (lower (power 500)) (Some 1%positive) else
  let (m, e) := odd_part (Z.to_pos (Z.abs (Qnum q))) (- Z.log2 (Zpos (Qden q))) in
  if Qeq_bool (dyadic (Zpos m) e) (Qabs.Qabs q) then Shape (lower (power e)) (Some (Pos.size m)) else shapeless.

Lemma shaped_rational q : shaped (shape_of_rational q) (Q2R q).
Proof.
  unfold shape_of_rational. destruct (Qeq_bool q 0) eqn:Zero.
  - apply RMicromega.Qeq_true in Zero as ->. rewrite RMicromega.Q2R_0. split; [| apply generic_format_0].
    rewrite <- (Rmult_0_l (two_to 500)). apply on_grid_lower, in_power.
  - destruct odd_part as [m e]. destruct (Qeq_bool (dyadic _ _) _) eqn:E; [| apply shaped_shapeless].
    apply RMicromega.Qeq_true in E. rewrite dyadic_val, Q2R_abs in E. set (s := Shape _ _).
    assert (S : shaped s (Rabs (Q2R q)))
      by (rewrite <- E; split; [apply on_grid_lower, in_power | apply has_digits_size]).
    revert S. unfold Rabs. destruct Rcase_abs; [| easy]. intros S%shaped_opp. now rewrite Ropp_involutive in S.
Qed.
