(** What one rounding does to a whole enclosure of exact results: the half-ulp rule and the rules of exactness. *)

From Coq Require Import Floats Lia Lra.
From Halfulp Require Export Shape Elementary.

(** A format's constants, which are computed once. *)
Record limits := Limits { width : positive; tiny : enclosure; epsilon : enclosure; holds_doubles : bool }.

Definition limits_of (F : format) : limits :=
  Limits (precision F) (power (emin F)) (power (1 - Zpos (precision F)))
         ((53 <=? precision F)%positive && (emin F <=? -1074)%Z).

(** The spacing of the format's values in the binade that starts at [b]. *)
Definition quantum (L : limits) (b : enclosure) : enclosure := maximum (mul b (epsilon L)) (tiny L).

Definition ulp_at (L : limits) (a : double) : enclosure :=
  if (a =? 0)%float then tiny L else quantum L (point (binade a)).

(** The widest spacing that rounding a member of [i] can meet. A power of two counts with the binade below. *)
Definition spacing (L : limits) (i : enclosure) : enclosure :=
  match absolute i with
  | Span _ top =>
      let b := binade top in
      if (0 <? top)%float then quantum L (if all_le (point top) (point b) then mul (point b) half else point b)
      else tiny L
  | Entire => Entire
  end.

(** Rounding is monotonic, so the ends decide. *)
Definition round_ends (L : limits) (m : mode) (i : enclosure) : enclosure :=
  if holds_doubles L then i else monotonic (fun a => let u := ulp_at L a in mul (integer m (div (point a) u)) u) i.

(** The members of [i] that are values of the format. *)
Definition snap (L : limits) (i : enclosure) : enclosure :=
  meet (round_ends L ToPositive i) (round_ends L ToNegative i).

(** The shape of a value of the format that lies in [i]. *)
Definition stored (L : limits) (i : enclosure) : shape :=
  Shape (lower (ulp_at L (lower (absolute i)))) (Some (width L)).

Definition few_digits (L : limits) (s : shape) : bool :=
  match digits s with Some p => (p <=? width L)%positive | None => false end.

Definition fits (L : limits) (s : shape) : bool := few_digits L s &&& all_le (tiny L) (point (grid s)).

Definition is_nearest (m : mode) : bool := match m with NearestEven | NearestAway => true | _ => false end.

(** The errors of rounding members of [i] to values that are [u] apart. *)
Definition error_at (m : mode) (i u : enclosure) : enclosure :=
  let up := from_to zero u in
  match m with
  | NearestEven | NearestAway => symmetric (mul u half)
  | ToPositive => up
  | ToNegative => neg up
  | ToZero => if nonnegative_on i then neg up else if nonpositive_on i then up else symmetric u
  end.

(** A number on a grid as coarse as the spacing is exact. One with few digits is changed only by underflow. *)
Definition rounding_error (L : limits) (m : mode) (i : enclosure) (s : shape) : enclosure :=
  let u := spacing L i in
  if zero_on i ||| fits L s ||| all_le u (point (grid s)) then zero
  else error_at m i (if few_digits L s then tiny L else u).

(** The errors of a library function whose exact results lie in [i]. *)
Definition library_error (L : limits) (ulps i : enclosure) : enclosure :=
  match absolute i with Span _ top => symmetric (mul (absolute ulps) (ulp_at L top)) | Entire => Entire end.

Section Format.
  Variable F : format.
  Local Notation L := (limits_of F).
  Local Notation fexp := (exponents F).
  Local Notation ulp := (Ulp.ulp radix2 fexp).

  Global Instance exponents_valid : Valid_exp fexp := FLT_exp_valid _ _.
  Global Instance exponents_monotone : Monotone_exp fexp := FLT_exp_monotone _ _.
  Local Hint Extern 1 => (apply exponents_valid || apply exponents_monotone || apply to_integer_valid) : core.

  Lemma ulp_zero : ulp 0 = two_to (emin F).
  Proof. now apply ulp_FLT_0. Qed.

  Lemma in_quantum e b : two_to (e - 1) ∈ b -> two_to (fexp e) ∈ quantum L b.
  Proof.
    intros B. eapply in_equal; [apply in_maximum; [apply in_mul; [apply B |] |]; apply in_power |].
    rewrite <- bpow_plus. unfold exponents, FLT_exp. replace (e - 1 + _)%Z with (e - Zpos (precision F))%Z by lia.
    apply Z.max_case_strong; intros H%(bpow_le radix2); [now apply Rmax_left | now apply Rmax_right].
  Qed.

  Lemma in_ulp_at a : finite a = true -> ulp (val a) ∈ ulp_at L a.
  Proof.
    intros Fa. unfold ulp_at. compare_doubles.
    - replace (val a) with 0. rewrite ulp_zero. apply in_power.
    - rewrite ulp_neq_0 by easy. now apply in_quantum, in_point, binade_val.
  Qed.

  Lemma in_round_ends m x i : x ∈ i -> rounded F m x ∈ round_ends L m i.
  Proof.
    intros X. unfold round_ends, rounded. destruct (holds_doubles L) eqn:Wide.
    - assert (D : forall a, representable F (val a)).
      { intros a. apply (generic_inclusion_mag radix2 double_exp), val_double.
        apply andb_prop in Wide as [P%Pos.leb_le E%Z.leb_le]. unfold exponents, FLT_exp. lia. }
      open_spans. repeat split; trivial; [apply round_ge_generic | apply round_le_generic]; auto; apply D.
    - apply in_monotonic; [auto using round_le | | easy]. intros a U%in_ulp_at.
      eapply in_equal; [apply in_mul, U; apply in_integer, in_div, U; apply in_val |]. unfold whole.
      destruct (Req_dec (val a) 0) as [-> | Nonzero].
      + unfold Rdiv. rewrite round_0, Rmult_0_l, Zrnd_IZR by auto. ring.
      + unfold Rdiv. now rewrite ulp_neq_0, <- bpow_opp.
  Qed.

  Lemma in_snap x i : representable F x -> x ∈ i -> x ∈ snap L i.
  Proof. intros R X. apply in_meet; (eapply in_equal; [apply in_round_ends, X | apply round_generic; auto]). Qed.

  Lemma shaped_stored x i : representable F x -> x ∈ i -> shaped (stored L i) x.
  Proof.
    intros R X%in_absolute. split; [| now apply (generic_format_FLX_FLT _ (emin F))]. cbn [stored grid].
    assert (exists a, a = lower (absolute i) /\ finite a = true /\ 0 <= val a <= Rabs x) as (a & <- & Fa & A).
    { eexists. split; [easy |]. pose proof (Rabs_pos x). destruct i; cbn [absolute lower] in *; [by_comparison |].
      destruct X as (X & _ & Least & _). repeat split; trivial. clear Least. revert X. generalize (greater lo (- hi)).
      unfold greater. intros c. destruct (0 <=? c)%float eqn:C; intros Fc; revert C; by_comparison. }
    pose proof (in_ulp_at a Fa) as U. destruct (ulp_at L a) as [| lo hi]; [apply no_grid |].
    destruct U as (Flo & _ & U).
    split; [easy | intros _].
    assert (ulp (val a) <= ulp x) by (rewrite <- (ulp_abs _ _ x); apply ulp_le_pos; auto; lra).
    cbn [lower]. destruct (Req_dec x 0) as [-> | Nonzero].
    - exists 0%Z, (emin F). rewrite <- ulp_zero. split; lra.
    - rewrite (ulp_neq_0 _ _ x) in * by easy. do 2 eexists. split; [| apply R]. cbn [Fexp]. lra.
  Qed.

  Lemma few_digits_sound s x : shaped s x -> few_digits L s = true -> has_digits (Some (precision F)) x.
  Proof.
    intros [_ D]. unfold few_digits. destruct (digits s); [| easy]. intros H%Pos.leb_le. now apply (has_more_digits p).
  Qed.

  Lemma coarse_grid g x e u :
    on_grid g x -> two_to e ∈ u -> all_le u (point g) = true -> exists m, x = IZR m * two_to e.
  Proof.
    intros [_ G] U H%(all_le_sound U (in_val g)). pose proof (bpow_gt_0 radix2 e).
    destruct G as (m & k & K & ->); [lra |].
    eexists. apply multiple_of_finer, (le_bpow radix2). lra.
  Qed.

  (** Rounding moves [x] by less than [2^e], if at all. *)
  Definition spaced (x : R) (e : Z) : Prop := representable F x \/ (cexp radix2 fexp x <= e)%Z.

  Lemma spaced_below x e : Rabs x <= two_to e -> spaced x (fexp e).
  Proof.
    destruct (Req_dec x 0) as [-> | Nonzero]; [left; apply generic_format_0 |]. intros [H | H].
    - right. now apply exponents_monotone, mag_le_bpow.
    - destruct (Z_le_gt_dec (emin F) e); [left | right].
      + apply generic_format_abs_inv. rewrite H. now apply generic_format_FLT_bpow.
      + unfold cexp. rewrite <- mag_abs, H, mag_bpow. unfold exponents, FLT_exp. lia.
  Qed.

  Lemma in_spacing x i : x ∈ i -> exists e, spaced x e /\ two_to e ∈ spacing L i.
  Proof.
    intros X%in_absolute. unfold spacing. destruct (absolute i) as [| lo top].
    { exists (cexp radix2 fexp x). split; [right |]; easy. }
    destruct X as (_ & Ft & _ & X). compare_doubles.
    - assert (B : two_to (mag radix2 (val top) - 1) ∈ point (binade top)) by (apply in_point, binade_val; lra).
      destruct all_le eqn:Edge.
      + apply (all_le_sound (in_val top) B) in Edge. eexists. split; [apply spaced_below, (Rle_trans _ _ _ X Edge) |].
        apply in_quantum. unfold Z.sub at 1. rewrite bpow_plus. apply in_mul; [easy | apply in_half].
      + eexists. split; [| apply in_quantum, B]. apply spaced_below.
        pose proof (bpow_mag_gt radix2 (val top)). pose proof (Rle_abs (val top)). lra.
    - exists (emin F). split; [left | apply in_power]. replace x with 0; [apply generic_format_0 |].
      apply Rabs_le_inv in X. lra.
  Qed.

  Lemma few_digits_spaced x : has_digits (Some (precision F)) x -> spaced x (emin F).
  Proof.
    intros D. destruct (Z_le_gt_dec (fexp (mag radix2 x)) (emin F)) as [H | H]; [now right | left].
    apply (generic_inclusion_mag radix2 (FLX_exp (Zpos (precision F)))), D. unfold exponents, FLT_exp, FLX_exp in *.
    lia.
  Qed.

  Lemma spaced_multiple m e : spaced (IZR m * two_to e) e -> representable F (IZR m * two_to e).
  Proof. intros [H | H]; [easy |]. now apply (generic_format_F2R radix2 fexp m e). Qed.

  Lemma fits_sound s x : shaped s x -> fits L s = true -> representable F x.
  Proof.
    intros S [D G]%andb_prop. destruct (coarse_grid _ _ _ _ (proj1 S) (in_power _) G) as [m ->].
    now apply spaced_multiple, few_digits_spaced, (few_digits_sound s).
  Qed.

  Lemma in_error_at m x e i u : x ∈ i -> spaced x e -> two_to e ∈ u -> rounded F m x - x ∈ error_at m i u.
  Proof.
    intros X S U. pose proof (bpow_gt_0 radix2 e).
    assert (Size : representable F x \/ ulp x <= two_to e).
    { destruct (Req_dec x 0) as [-> | Nonzero]; [left; apply generic_format_0 |].
      rewrite ulp_neq_0 by easy. destruct S; auto using bpow_le. }
    assert (Whole : forall m, Rabs (rounded F m x - x) <= two_to e).
    { intros m'. unfold rounded. destruct Size; [rewrite round_generic by auto; apply Rabs_le; lra |].
      eapply Rle_trans; [apply error_le_ulp |]; auto. }
    assert (Half : forall c, round radix2 fexp (Znearest c) x - x ∈ symmetric (mul u half)).
    { intros c. apply (in_symmetric _ _ _ (in_mul _ _ _ _ U in_half)).
      destruct Size; [rewrite round_generic by auto with typeclass_instances; apply Rabs_le; lra |].
      eapply Rle_trans; [apply error_le_half_ulp; auto | lra]. }
    assert (Up : rounded F ToPositive x - x ∈ from_to zero u).
    { apply (in_from_to _ _ _ _ _ in_zero U). pose proof (Rabs_le_inv _ _ (Whole ToPositive)).
      assert (x <= rounded F ToPositive x) by (apply round_UP_pt; auto). lra. }
    assert (Down : rounded F ToNegative x - x ∈ neg (from_to zero u)).
    { rewrite <- Ropp_minus_distr. apply in_neg, (in_from_to _ _ _ _ _ in_zero U).
      pose proof (Rabs_le_inv _ _ (Whole ToNegative)).
      assert (rounded F ToNegative x <= x) by (apply round_DN_pt; auto). lra. }
    destruct m; try apply Half; trivial. unfold error_at.
    destruct (nonnegative_on i) eqn:P; [| destruct (nonpositive_on i) eqn:N; [| now apply (in_symmetric _ _ _ U)]].
    - unfold rounded. cbn [to_integer]. now rewrite round_ZR_DN by apply (nonnegative_sound X P).
    - unfold rounded. cbn [to_integer]. now rewrite round_ZR_UP by apply (nonpositive_sound X N).
  Qed.

  Lemma in_rounding_error m x i s : x ∈ i -> shaped s x -> rounded F m x - x ∈ rounding_error L m i s.
  Proof.
    intros X S. destruct (in_spacing x i X) as (e & E & U). unfold rounding_error.
    destruct (zero_on i ||| fits L s ||| all_le _ _) eqn:Exact.
    - unfold rounded. rewrite round_generic, Rminus_eq_0; [apply in_zero | auto |].
      apply orb_prop in Exact as [[->%(zero_sound X) | H]%orb_prop | [n ->]%(coarse_grid _ _ _ _ (proj1 S) U)].
      + apply generic_format_0.
      + now apply (fits_sound s).
      + now apply spaced_multiple.
    - destruct (few_digits L s) eqn:D; [| now apply (in_error_at _ _ e)].
      apply (in_error_at _ _ (emin F)); [easy | | apply in_power]. now apply few_digits_spaced, (few_digits_sound s).
  Qed.

  (** To nearest, an operand that the format holds is a candidate for the rounded sum. *)
  Lemma nearest_sum_error m x y :
    is_nearest m = true -> representable F x -> Rabs (rounded F m (x + y) - (x + y)) <= Rabs y.
  Proof.
    intros M R. replace (Rabs y) with (Rabs (x - (x + y))) by (rewrite <- Rabs_Ropp; f_equal; ring).
    destruct m; try easy; apply round_N_pt; auto.
  Qed.

  (** Rounding leaves a number alone or moves it to a coarser grid. *)
  Lemma on_grid_rounded m g x : on_grid g x -> on_grid g (rounded F m x).
  Proof.
    intros [Fg G]. split; [easy |]. intros (n & e & H & E)%G. destruct (Z_le_gt_dec (cexp radix2 fexp x) e) as [C | C].
    - exists n, e. unfold rounded. rewrite round_generic; auto. subst x. apply spaced_multiple. now right.
    - do 2 eexists. split; [| reflexivity]. apply (Rle_trans _ _ _ H), bpow_le. cbn [Fexp]. lia.
  Qed.

  Lemma in_library_error x y ulps i k :
    x ∈ i -> ulps ∈ k -> Rabs (y - x) <= ulps * ulp x -> y - x ∈ library_error L k i.
  Proof.
    intros X%in_absolute K H. unfold library_error. destruct (absolute i) as [| lo top]; [easy |].
    destruct X as (_ & U%in_ulp_at & _ & X). apply (in_symmetric _ _ _ (in_mul _ _ _ _ (in_absolute _ _ K) U)).
    assert (0 <= ulp x <= ulp (val top)).
    { split; [apply ulp_ge_0 |]. rewrite <- ulp_abs. apply ulp_le_pos; auto using Rabs_pos. }
    pose proof (Rle_abs ulps). pose proof (Rabs_pos ulps). nra.
  Qed.
End Format.
