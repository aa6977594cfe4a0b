(** What is known on every box: the inputs' ranges, and the exact values and errors of constants. *)

From Coq Require Import Floats FMapPositive Lra Qreals.
From Halfulp Require Export Forward.

(** * Inputs *)

Definition limit (e : endpoint) : Q := match e with Closed q | Open q => rational q end.
Definition is_open (e : endpoint) : bool := if e then false else true.

(** Narrows [i] to the doubles from an end on, or up to one. *)
Definition doubles_after (e : endpoint) (i : enclosure) : enclosure :=
  let c := neighbour ToNegative (limit e) in
  if (if is_open e then Qle_bool else Qlt_bool) (to_rational c) (limit e) then more_than true (point c) i else i.

Definition doubles_before (e : endpoint) (i : enclosure) : enclosure :=
  let c := neighbour ToPositive (limit e) in
  if (if is_open e then Qle_bool else Qlt_bool) (limit e) (to_rational c) then less_than true (point c) i else i.

Definition holds_only_doubles (F : format) : bool := (precision F <=? 53)%positive && (-1074 <=? emin F)%Z.

Definition input_bounds (i : input) : bounds :=
  let r := from_to (around (limit (least i))) (around (limit (greatest i))) in
  match deviation i, stored_in i with
  | Some (_, q), _ => let e := symmetric (around q) in Bounds r (add r e) e
  | None, Some F =>
      let r := if holds_only_doubles F then doubles_before (greatest i) (doubles_after (least i) r) else r in
      Bounds r r zero
  | None, None => Bounds r r zero
  end.

(** * Constants *)

Definition constants := PositiveMap.t (Q * Q).

(** Larger numbers are left to the sweep, since exact arithmetic can double their length at each step. *)
Definition is_short (q : Q) : bool := (Z.log2 (Z.abs (Qnum q)) + Z.log2 (Zpos (Qden q)) <? 400)%Z.

Definition constant (known : constants) (run : side) (k : index) : option Q :=
  match PositiveMap.find k known with
  | Some (r, f) => if is_short r && is_short f then Some (if run then r else f) else None
  | None => None
  end.

Definition fold_operation (x : index -> option Q) (op : operation) : option Q :=
  let binary (g : Q -> Q -> Q) a b := match x a, x b with Some p, Some q => Some (g p q) | _, _ => None end in
  match op with
  | Literal q => Some (rational q)
  | Cast a => x a
  | Neg a => option_map Qopp (x a)
  | Add a b => binary Qplus a b
  | Sub a b => binary Qminus a b
  | Mul a b => binary Qmult a b
  | Div a b => binary Qdiv a b
  | _ => None
  end.

Definition fold_rounding (how : rounding) (q : Q) : option Q :=
  match how with
  | Unrounded => Some q
  | Rounded F m => match round_rational F m q with Some (n, e) => Some (dyadic n e) | None => None end
  | UnlessFused _ _ _ | Approximated _ _ _ => None
  end.

Definition fold_node (known : constants) (op : operation) (how : rounding) : option (Q * Q) :=
  match fold_operation (constant known RealRun) op, fold_operation (constant known FloatRun) op with
  | Some r, Some z => match fold_rounding how z with Some f => Some (Qred r, Qred f) | None => None end
  | _, _ => None
  end.

Definition constant_fact (r f : Q) : fact :=
  numeric_fact (Bounds (around r) (around f) (around (f - r))) (shape_of_rational f).

(** * The root box, and the nodes that are left to sweep on each box *)

Fixpoint prepare (l : list (index * node)) (known : constants) (s : store) : store * list (index * node) :=
  match l with
  | [] => (s, [])
  | (k, n) :: l =>
      let swept s := let (s, rest) := prepare l known s in (s, (k, n) :: rest) in
      match n with
      | Input i => swept (set k (input_step i (numeric_fact (input_bounds i) shapeless)) s)
      | Compute op how _ =>
          match fold_node known op how with
          | Some (r, f) => prepare l (PositiveMap.add k (r, f) known) (set k (constant_fact r f) s)
          | None => swept s
          end
      | _ => swept s
      end
  end.

Lemma in_doubles_after e x i : is_double x -> after e x -> x ∈ i -> x ∈ doubles_after e i.
Proof.
  intros D E X. unfold doubles_after. destruct e; cbn [is_open limit after] in *; rewrite numeral_Q2R in E;
    rewrite ?Qlt_bool_real, ?Qle_bool_real, to_rational_val; (case Rlt_bool_spec || case Rle_bool_spec); trivial;
    intros H; eapply in_more_than; eauto using in_val; lra.
Qed.

Lemma in_doubles_before e x i : is_double x -> before e x -> x ∈ i -> x ∈ doubles_before e i.
Proof.
  intros D E X. unfold doubles_before. destruct e; cbn [is_open limit before] in *; rewrite numeral_Q2R in E;
    rewrite ?Qlt_bool_real, ?Qle_bool_real, to_rational_val; (case Rlt_bool_spec || case Rle_bool_spec); trivial;
    intros H; eapply in_less_than; eauto using in_val; lra.
Qed.

Lemma within_input i :
  Forall (fun P => P) (assumptions (Input i)) -> within (input_bounds i) (argument i) (float_argument i).
Proof.
  intros ((Least & Greatest) & _ & Stored & Close)%input_assumptions. unfold input_bounds, float_argument in *.
  set (r := from_to _ _). assert (X : argument i ∈ r).
  { apply (in_from_to _ _ _ _ _ (in_around _) (in_around _)).
    destruct (least i), (greatest i); cbn [after before limit] in *; rewrite <- !numeral_Q2R; lra. }
  assert (Same : forall j, argument i ∈ j -> within (Bounds j j zero) (argument i) (argument i)).
  { intros j J. split; [| split; [| rewrite Rminus_diag_eq by easy; apply in_zero]]; easy. }
  destruct (deviation i) as [[y q] |].
  - rewrite numeral_Q2R in Close. apply (in_symmetric _ _ _ (in_around q)) in Close.
    repeat split; trivial. apply (in_equal _ _ _ (in_add _ _ _ _ X Close)). ring.
  - destruct (stored_in i) as [F |]; apply Same; [| easy]. destruct holds_only_doubles eqn:H; [| easy].
    assert (is_double (argument i)); [| auto using in_doubles_before, in_doubles_after].
    apply andb_prop in H as [P%Pos.leb_le E%Z.leb_le]. revert Stored. apply generic_inclusion_mag.
    unfold exponents, FLT_exp. Lia.lia.
Qed.

Section Soundness.
  Variable v : side -> index -> value.
  Local Notation x run k := (number (v run k)).

  Definition valid_constants (known : constants) : Prop :=
    forall k r f, PositiveMap.find k known = Some (r, f) -> Q2R r = x RealRun k /\ Q2R f = x FloatRun k.

  Lemma fold_operation_sound known run op q :
    valid_constants known -> fold_operation (constant known run) op = Some q -> Q2R q = exact (v run) op.
  Proof.
    intros K. assert (C : forall k, match constant known run k with Some q => Q2R q = x run k | None => True end).
    { intros k. unfold constant. destruct PositiveMap.find as [[r f] |] eqn:E; [| easy].
      apply K in E. now destruct (_ && _), run. }
    destruct op; try easy; cbn [fold_operation exact]; try (generalize (C a); destruct (constant _ _ a);
      [intros <- | easy]);
      try (generalize (C b); destruct (constant _ _ b); [intros <- | easy]); intros [= <-];
      auto using Q2R_opp, Q2R_plus, Q2R_minus, Q2R_mult, Q2R_quotient, numeral_Q2R.
  Qed.

  Lemma fold_node_sound known k op how g r f :
    valid_constants known -> solves v k (Compute op how g) -> fold_node known op how = Some (r, f) ->
    Q2R r = x RealRun k /\ Q2R f = x FloatRun k.
  Proof.
    intros K [E _]. rewrite !E. unfold fold_node. cbn [evaluate numeric number].
    destruct (fold_operation (constant known RealRun) op) as [p |] eqn:P; [| easy].
    destruct (fold_operation (constant known FloatRun) op) as [z |] eqn:Z; [| easy].
    apply (fold_operation_sound _ _ _ _ K) in P as <-, Z as <-.
    destruct (fold_rounding how z) as [q |] eqn:Q; [| easy]. intros [= <- <-]. rewrite !(Qeq_eqR _ _ (Qred_correct _)).
    split; [easy |]. destruct how; cbn [fold_rounding] in Q; [now injection Q as -> | | easy ..].
    destruct round_rational as [[n e] |] eqn:R; [| easy]. injection Q as <-. now apply round_rational_real.
  Qed.

  Lemma valid_prepare l : (forall k n, In (k, n) l -> solves v k n) -> forall known s,
    valid_constants known -> valid v s -> valid v (fst (prepare l known s)) /\ incl (snd (prepare l known s)) l.
  Proof.
    induction l as [| [k n] l IH]; [easy |]. intros H known s K S. cbn [prepare].
    specialize (IH (fun k n I => H k n (or_intror I))). specialize (H k n (or_introl eq_refl)).
    assert (Swept : forall s, valid v s ->
      let result := let (s, rest) := prepare l known s in (s, (k, n) :: rest) in
      valid v (fst result) /\ incl (snd result) ((k, n) :: l)).
    { intros t T%(IH known _ K). destruct (prepare l known t), T. cbn in *. auto with datatypes. }
    destruct n as [i | op how g | |]; try now apply Swept.
    - apply Swept, valid_set, holds_input, holds_numeric, shaped_shapeless; trivial.
      rewrite !(proj1 H). apply within_input, H.
    - destruct fold_node as [[r f] |] eqn:Folded; [| now apply Swept].
      destruct (fold_node_sound _ _ _ _ _ _ _ K H Folded) as [Er Ef].
      edestruct IH as [Valid Rest]; [| | split; [exact Valid | now apply incl_tl]].
      + intros j p q. rewrite PositiveMapAdditionalFacts.gsspec.
        destruct PositiveMap.E.eq_dec as [-> |]; [now intros [= <- <-] | apply K].
      + apply valid_set, holds_numeric; trivial; rewrite <- ?Er, <- Ef; [| apply shaped_rational].
        repeat split; rewrite <- ?Q2R_minus; apply in_around.
  Qed.
End Soundness.
