(** The operator table: each operation's values, slopes and shape, before any rounding. *)

From Coq Require Import Lia Lra Psatz.
From Halfulp Require Export Facts.

Section Table.
  Variable s : store.
  Local Notation r k := (real (bounds_of (get s k))).
  Local Notation f k := (float (bounds_of (get s k))).
  Local Notation e k := (error (bounds_of (get s k))).
  Local Notation bits k := (shape_of (get s k)).

  Definition image (run : side) (op : operation) : enclosure :=
    let x k := range run (bounds_of (get s k)) in
    match op with
    | Literal q => around q
    | Pi => pi
    | Cast a => x a
    | Neg a => neg (x a)
    | Abs a => absolute (x a)
    | Add a b => add (x a) (x b)
    | Sub a b => sub (x a) (x b)
    | Mul a b => if (a =? b)%positive then square (x a) else mul (x a) (x b)
    | Div a b => div (x a) (x b)
    | Sqrt a => root (x a)
    | Min a b => minimum (x a) (x b)
    | Max a b => maximum (x a) (x b)
    | Integer m a => integer m (x a)
    | Apply g a => values g (x a)
    | Select test a b =>
        let o := outcomes_in run (verdict_of (get s test)) in
        if can_hold o then if can_fail o then hull (x a) (x b) else x a else x b
    | Unreachable => zero
    end.

  Definition linear (l : list (index * enclosure)) : form := Form l zero.

  (** The error of one operand, or else something between the two. *)
  Definition choice (a b : index) (first second : bool) : form :=
    if first then linear [(a, one)] else if second then linear [(b, one)] else Form [] (hull (e a) (e b)).

  Definition never_above (a b : index) : bool := all_le (r a) (r b) &&& all_le (f a) (f b).

  (** The drift: the exact result in the float run, which lies in [z], less that in the real run, which lies in [y].
      The slopes leave no remainder. For instance, [f_a f_b - r_a r_b = f_b e_a + r_a e_b]. *)
  Definition drift (op : operation) (y z : enclosure) : form :=
    match op with
    | Literal _ | Pi | Unreachable => linear []
    | Cast a => linear [(a, one)]
    | Neg a => linear [(a, neg one)]
    | Abs a =>
        let both := hull (r a) (f a) in
        linear [(a, if nonnegative_on both then one else if nonpositive_on both then neg one else symmetric one)]
    | Add a b => linear [(a, one); (b, one)]
    | Sub a b => linear [(a, one); (b, neg one)]
    | Mul a b => linear [(a, f b); (b, r a)]
    | Div a b =>
        if nonzero_on (r b) &&& nonzero_on (f b) then linear [(a, div one (f b)); (b, neg (div y (f b)))]
        else Form [] Entire
    | Sqrt a =>
        if nonnegative_on (hull (r a) (f a))
        then let sum := add y z in
             let near_zero := root (absolute (e a)) in
             if positive_on sum &&& all_le near_zero sum then linear [(a, div one sum)]
             else Form [] (symmetric near_zero)
        else Form [] Entire
    | Min a b => choice a b (never_above a b) (never_above b a)
    | Max a b => choice a b (never_above b a) (never_above a b)
    | Integer _ a => Form [] (if zero_on (e a) then zero else symmetric (add (absolute (e a)) one))
    | Apply g a =>
        let both := hull (r a) (f a) in
        if zero_on (e a) then linear [] else if defined_on g both then linear [(a, derivatives g both)]
        else Form [] Entire
    | Select test a b =>
        let v := verdict_of (get s test) in
        if stable v then choice a b (negb (can_fail (in_real v))) (negb (can_hold (in_real v))) else Form [] Entire
    end.

  (** The shape of the exact result in the float run. *)
  Definition exact_shape (op : operation) : shape :=
    match op with
    | Cast a | Neg a | Abs a => bits a
    | Add a b | Sub a b => sum (bits a) (bits b)
    | Mul a b => product (bits a) (bits b)
    | Div a b => product (bits a) (reciprocal (bits b) (f b))
    | Min a b | Max a b => either (bits a) (bits b)
    | Integer _ _ => integral
    | Select test a b =>
        let o := in_float (verdict_of (get s test)) in
        if can_hold o then if can_fail o then either (bits a) (bits b) else bits a else bits b
    | _ => shapeless
    end.

  Variable v : side -> index -> value.
  Hypothesis Valid : valid v s.
  Local Notation x run k := (number (v run k)).

  Lemma in_image run op : exact (v run) op ∈ image run op.
  Proof.
    pose proof (fun k => valid_range v s run k Valid) as X.
    destruct op; cbn [exact image]; rewrite ?numeral_Q2R; auto with enclose.
    - destruct (Pos.eqb_spec a b) as [-> |]; auto with enclose.
    - generalize (valid_outcome v s run test Valid).
      destruct outcomes_in as [[] []], truth; cbn [allows can_hold can_fail];
        try easy; intros _; apply (in_hull _ _ _ _ _ (X a) (X b)); lra.
  Qed.

  Lemma shaped_exact op : shaped (exact_shape op) (exact (v FloatRun) op).
  Proof.
    pose proof (fun k => holds_shape _ _ _ (Valid k)) as X.
    destruct op; cbn [exact exact_shape]; unfold Rminus, Rdiv, whole;
      auto using shaped_shapeless, shaped_opp, shaped_abs, shaped_sum, shaped_product, shaped_integral.
    - apply shaped_product, shaped_reciprocal; trivial. apply Valid.
    - apply (shaped_either _ _ _ _ _ (X a) (X b)). apply Rmin_case; auto.
    - apply (shaped_either _ _ _ _ _ (X a) (X b)). apply Rmax_case; auto.
    - generalize (valid_outcome v s FloatRun test Valid). cbn [outcomes_in].
      destruct in_float as [[] []], truth; cbn [allows can_hold can_fail]; try easy; eauto using shaped_either.
  Qed.

  Lemma equals_none y : y = 0 -> equals v (linear []) y.
  Proof. intros ->. apply in_zero. Qed.

  Lemma equals_one a slope i y : slope ∈ i -> y = slope * error_of v a -> equals v (linear [(a, i)]) y.
  Proof. intros S ->. exists slope. split; [easy |]. apply equals_none. ring. Qed.

  Lemma equals_two a b p q i j y :
    p ∈ i -> q ∈ j -> y = p * error_of v a + q * error_of v b -> equals v (linear [(a, i); (b, j)]) y.
  Proof. intros P Q ->. exists p. split; [easy |]. apply (equals_one b q); [easy | ring]. Qed.

  Lemma equals_choice a b first second y :
    (first = true -> y = error_of v a) -> (second = true -> y = error_of v b) ->
    error_of v a <= y <= error_of v b \/ error_of v b <= y <= error_of v a -> equals v (choice a b first second) y.
  Proof.
    intros A B H. unfold choice. destruct first; [| destruct second].
    - apply (equals_one _ _ _ _ in_one). rewrite A by easy. ring.
    - apply (equals_one _ _ _ _ in_one). rewrite B by easy. ring.
    - exact (in_hull _ _ _ _ _ (valid_error v s a Valid) (valid_error v s b Valid) H).
  Qed.

  Lemma never_above_sound a b : never_above a b = true -> x RealRun a <= x RealRun b /\ x FloatRun a <= x FloatRun b.
  Proof. intros [Hr Hf]%andb_prop. split; eapply all_le_sound; try apply Valid; easy. Qed.

  Lemma in_both a run : x run a ∈ hull (r a) (f a).
  Proof. eapply in_hull; try apply Valid. destruct run; lra. Qed.

  Lemma absolute_slope y z : exists slope, Rabs slope <= 1 /\ Rabs z - Rabs y = slope * (z - y).
  Proof.
    destruct (Req_dec z y) as [-> | H]; [exists 0; rewrite Rabs_R0; lra |].
    exists ((Rabs z - Rabs y) / (z - y)). split; [| field; lra]. unfold Rdiv. rewrite Rabs_mult, Rabs_inv.
    assert (0 < Rabs (z - y)) by (apply Rabs_pos_lt; lra). pose proof (Rabs_triang_inv2 z y).
    apply Rmult_le_reg_r with (Rabs (z - y)); [easy |]. field_simplify; lra.
  Qed.

  Lemma root_distance y z : 0 <= y -> 0 <= z -> Rabs (sqrt z - sqrt y) <= sqrt (Rabs (z - y)).
  Proof.
    intros Y%sqrt_sqrt Z%sqrt_sqrt. rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt.
    pose proof (sqrt_pos y). pose proof (sqrt_pos z). rewrite <- Y at 2. rewrite <- Z at 2. unfold Rsqr, Rabs.
    destruct Rcase_abs, (Rle_or_lt (sqrt y) (sqrt z)); nra.
  Qed.

  Lemma whole_distance m y z : Rabs (whole m z - whole m y) <= Rabs (z - y) + 1.
  Proof.
    assert (Floor : forall t, t - 1 <= IZR (Zfloor t) <= t) by (intros t; generalize (Zfloor_lb t), (Zfloor_ub t); lra).
    assert (Ceil : forall t, t <= IZR (Zceil t) <= t + 1)
      by (intros t; unfold Zceil; rewrite opp_IZR; generalize (Floor (- t)); lra).
    assert (Near : forall c t, t - / 2 <= IZR (Znearest c t) <= t + / 2)
      by (intros c t; generalize (Rabs_le_inv _ _ (Znearest_half c t)); lra).
    pose proof (Rabs_le_inv _ _ (Rle_refl (Rabs (z - y)))). apply Rabs_le. unfold whole.
    generalize (Floor y), (Floor z), (Ceil y), (Ceil z). destruct m; cbn [to_integer]; try lra.
    1, 2: match goal with |- context [Znearest ?c] => generalize (Near c y), (Near c z) end; lra.
    assert (Up : forall t, t < 0 -> IZR (Zceil t) <= 0) by (intros; apply IZR_le, Zceil_glb; lra).
    assert (Down : forall t, 0 <= t -> 0 <= IZR (Zfloor t)) by (intros; now apply IZR_le, Zfloor_lub).
    unfold Ztrunc. generalize (Up y), (Up z), (Down y), (Down z). do 2 case Rlt_bool_spec; lra.
  Qed.

  Lemma equals_drift op y z :
    exact (v RealRun) op ∈ y -> exact (v FloatRun) op ∈ z ->
    equals v (drift op y z) (exact (v FloatRun) op - exact (v RealRun) op).
  Proof.
    pose proof (fun k => valid_range v s RealRun k Valid) as Hr.
    pose proof (fun k => valid_range v s FloatRun k Valid) as Hf.
    pose proof (fun k => valid_error v s k Valid) as He. pose proof (in_neg _ _ in_one) as Minus.
    destruct op; cbn [exact drift]; intros Y Z; try (apply equals_none; ring).
    - apply (equals_one _ _ _ _ in_one). unfold error_of. ring.
    - apply (equals_one _ _ _ _ Minus). unfold error_of. ring.
    - destruct nonnegative_on eqn:P; [| destruct nonpositive_on eqn:N].
      + apply (equals_one _ _ _ _ in_one). rewrite !Rabs_pos_eq by apply (nonnegative_sound (in_both _ _) P).
        unfold error_of. ring.
      + apply (equals_one _ _ _ _ Minus). rewrite !Rabs_left1 by apply (nonpositive_sound (in_both _ _) N).
        unfold error_of. ring.
      + destruct (absolute_slope (x RealRun a) (x FloatRun a)) as (slope & S & E).
        exact (equals_one _ _ _ _ (in_symmetric _ _ _ in_one S) E).
    - apply (equals_two _ _ _ _ _ _ _ in_one in_one). unfold error_of. ring.
    - apply (equals_two _ _ _ _ _ _ _ in_one Minus). unfold error_of. ring.
    - apply (equals_two _ _ _ _ _ _ _ (Hf b) (Hr a)). unfold error_of. ring.
    - destruct (nonzero_on (r b) &&& nonzero_on (f b)) eqn:D; [| easy].
      apply andb_prop in D as [Dr%(nonzero_sound (Hr b)) Df%(nonzero_sound (Hf b))].
      apply (equals_two _ _ _ _ _ _ _ (in_div _ _ _ _ in_one (Hf b)) (in_neg _ _ (in_div _ _ _ _ Y (Hf b)))).
      unfold error_of. now field.
    - destruct nonnegative_on eqn:D; [| easy]. pose proof (fun run => nonnegative_sound (in_both a run) D) as Sign.
      pose proof (in_add _ _ _ _ Y Z) as Sum. destruct (positive_on (add y z) &&& all_le _ _) eqn:P.
      + apply andb_prop in P as [P%(positive_sound Sum) _]. apply (equals_one _ _ _ _ (in_div _ _ _ _ in_one Sum)).
        unfold error_of.
        rewrite <- (sqrt_sqrt _ (Sign FloatRun)) at 3. rewrite <- (sqrt_sqrt _ (Sign RealRun)) at 3. field. lra.
      + apply (in_symmetric _ _ _ (in_root _ _ (in_absolute _ _ (He a)))). now apply root_distance.
    - apply equals_choice; try intros [? ?]%never_above_sound; unfold error_of, Rmin; do 2 destruct Rle_dec; lra.
    - apply equals_choice; try intros [? ?]%never_above_sound; unfold error_of, Rmax; do 2 destruct Rle_dec; lra.
    - destruct zero_on eqn:Same.
      + apply (zero_sound (He a)), Rminus_diag_uniq in Same as ->. apply equals_none. ring.
      + apply (in_symmetric _ _ _ (in_add _ _ _ _ (in_absolute _ _ (He a)) in_one)), whole_distance.
    - destruct zero_on eqn:Same; [| destruct defined_on eqn:D; [| easy]].
      + apply (zero_sound (He a)), Rminus_diag_uniq in Same as ->. apply equals_none. ring.
      + destruct (mean_slope g _ _ _ _ (Hr a) (Hf a) D) as (slope & S & E). exact (equals_one _ _ _ _ S E).
    - destruct (holds_verdict _ _ _ (Valid test)) as (Allowed & _ & Stable). destruct stable; [| easy].
      rewrite <- Stable by easy. apply equals_choice; unfold error_of; destruct (truth (v RealRun test));
        cbn [allows] in Allowed; rewrite ?Allowed; easy || lra.
  Qed.
End Table.
