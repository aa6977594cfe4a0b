(** What the checker knows about each node, and what it means for that to be true of two runs. *)

From Coq Require Import FMapPositive Lra.
From Halfulp Require Export Rounding.

Record bounds := Bounds { real : enclosure; float : enclosure; error : enclosure }.

(** A sum of slopes times the errors of nodes, plus a remainder. *)
Record form := Form { terms : list (index * enclosure); remainder : enclosure }.

Record outcomes := Outcomes { can_hold : bool; can_fail : bool }.

(** A [stable] test has the same outcome in both runs. *)
Record verdict := Verdict { in_real : outcomes; in_float : outcomes; stable : bool }.

(** The shape is that of the float value, and the origin is a form that is equal to the error. *)
Record fact := Fact { bounds_of : bounds; shape_of : shape; origin : form; verdict_of : verdict }.

Definition unbounded : bounds := Bounds Entire Entire Entire.
Definition undecided : verdict := Verdict (Outcomes true true) (Outcomes true true) false.
Definition unknown : fact := Fact unbounded shapeless (Form [] Entire) undecided.

Definition store := PositiveMap.t fact.
Definition get : store -> index -> fact := lookup unknown.
Definition set (k : index) (a : fact) (s : store) : store := PositiveMap.add k a s.

Definition range (run : side) (b : bounds) : enclosure := if run then real b else float b.
Definition outcomes_in (run : side) (v : verdict) : outcomes := if run then in_real v else in_float v.
Definition allows (o : outcomes) (b : bool) : bool := if b then can_hold o else can_fail o.
Definition only (b : bool) : outcomes := Outcomes b (negb b).
Definition common (o p : outcomes) : outcomes := Outcomes (can_hold o && can_hold p) (can_fail o && can_fail p).

(** Narrows each of the three enclosures by the other two. *)
Definition tighten (b : bounds) : bounds :=
  let e := meet (error b) (sub (float b) (real b)) in
  Bounds (meet (real b) (sub (float b) e)) (meet (float b) (add (real b) e)) e.

(** A test that has one outcome in both runs is stable, and what holds of a stable test in one run holds in both. *)
Definition settle (r f : outcomes) (same : bool) : verdict :=
  if same || negb (can_hold r && can_fail f || can_fail r && can_hold f)
  then Verdict (common r f) (common r f) true
  else Verdict r f false.

Definition numeric_fact (b : bounds) (s : shape) : fact := Fact b s (Form [] (error b)) undecided.
Definition test_fact (v : verdict) : fact := Fact unbounded shapeless (Form [] Entire) v.

Definition only_doubles : shape -> bool := fits (limits_of binary64).

(** Narrows a node's value in one run. [narrowed] is told whether that value is certain to be a double. *)
Definition restrict (run : side) (k : index) (narrowed : bool -> enclosure -> enclosure) (s : store) : store :=
  let (b, shape, origin, verdict) := get s k in
  let b := if run then Bounds (narrowed false (real b)) (float b) (error b)
           else Bounds (real b) (narrowed (only_doubles shape) (float b)) (error b) in
  set k (Fact (tighten b) shape origin verdict) s.

Definition assume (run : side) (k : index) (outcome : bool) (s : store) : store :=
  let (b, shape, origin, v) := get s k in
  let v := if run then settle (common (in_real v) (only outcome)) (in_float v) (stable v)
           else settle (in_real v) (common (in_float v) (only outcome)) (stable v) in
  set k (Fact b shape origin v) s.

Definition contradictory (a : fact) : bool :=
  let b := bounds_of a in
  let impossible o := negb (can_hold o || can_fail o) in
  is_empty (real b) ||| is_empty (float b) ||| is_empty (error b) |||
  impossible (in_real (verdict_of a)) ||| impossible (in_float (verdict_of a)).

Definition within (b : bounds) (r f : R) : Prop := r ∈ real b /\ f ∈ float b /\ f - r ∈ error b.

Definition predicts (v : verdict) (r f : bool) : Prop :=
  allows (in_real v) r = true /\ allows (in_float v) f = true /\ (stable v = true -> r = f).

Lemma within_tighten b r f : within b r f -> within (tighten b) r f.
Proof.
  intros (Hr & Hf & He). assert (E : f - r ∈ error (tighten b)) by (apply in_meet; auto using in_sub).
  repeat split; [apply in_meet | apply in_meet |]; trivial.
  - apply (in_equal _ _ _ (in_sub _ _ _ _ Hf E)). ring.
  - apply (in_equal _ _ _ (in_add _ _ _ _ Hr E)). ring.
Qed.

Lemma allows_common o p b : allows o b = true -> allows p b = true -> allows (common o p) b = true.
Proof. destruct b; cbn; now intros -> ->. Qed.

Lemma allows_only b : allows (only b) b = true.
Proof. now destruct b. Qed.

Lemma predicts_settle o p same r f :
  allows o r = true -> allows p f = true -> (same = true -> r = f) -> predicts (settle o p same) r f.
Proof. destruct o as [[] []], p as [[] []], same, r, f; cbv; intuition discriminate. Qed.

Section Runs.
  (** The value of each node in each run. *)
  Variable v : side -> index -> value.

  Definition error_of (k : index) : R := number (v FloatRun k) - number (v RealRun k).

  Fixpoint sums_to (l : list (index * enclosure)) (rest : enclosure) (x : R) : Prop :=
    match l with
    | [] => x ∈ rest
    | (k, slope) :: l => exists s, s ∈ slope /\ sums_to l rest (x - s * error_of k)
    end.

  Definition equals (f : form) : R -> Prop := sums_to (terms f) (remainder f).

  Record holds (k : index) (a : fact) : Prop := {
    holds_bounds : within (bounds_of a) (number (v RealRun k)) (number (v FloatRun k));
    holds_shape : shaped (shape_of a) (number (v FloatRun k));
    holds_origin : equals (origin a) (error_of k);
    holds_verdict : predicts (verdict_of a) (truth (v RealRun k)) (truth (v FloatRun k))
  }.

  Definition valid (s : store) : Prop := forall k, holds k (get s k).

  Lemma predicts_undecided r f : predicts undecided r f.
  Proof. now destruct r, f. Qed.

  Lemma holds_numeric k b s :
    within b (number (v RealRun k)) (number (v FloatRun k)) -> shaped s (number (v FloatRun k)) ->
    holds k (numeric_fact b s).
  Proof. intros B S. split; [easy | easy | apply B | apply predicts_undecided]. Qed.

  Lemma holds_test k verdict :
    predicts verdict (truth (v RealRun k)) (truth (v FloatRun k)) -> holds k (test_fact verdict).
  Proof. split; [easy | apply shaped_shapeless | easy | easy]. Qed.

  Lemma valid_empty : valid (PositiveMap.empty fact).
  Proof. intros k. unfold get. rewrite lookup_empty. apply holds_test, predicts_undecided. Qed.

  Lemma valid_set s k a : valid s -> holds k a -> valid (set k a s).
  Proof.
    intros S A j. unfold get, set. rewrite lookup_add. destruct (Pos.eqb_spec j k) as [-> |]; [easy | apply S].
  Qed.

  Lemma valid_range s run k : valid s -> number (v run k) ∈ range run (bounds_of (get s k)).
  Proof. intros S. destruct run; apply S. Qed.

  Lemma valid_error s k : valid s -> error_of k ∈ error (bounds_of (get s k)).
  Proof. intros S. apply S. Qed.

  Lemma valid_outcome s run k : valid s -> allows (outcomes_in run (verdict_of (get s k))) (truth (v run k)) = true.
  Proof. intros S. destruct run; apply S. Qed.

  Lemma valid_restrict s run k narrowed :
    let x := number (v run k) in
    (forall doubles i, (doubles = true -> is_double x) -> x ∈ i -> x ∈ narrowed doubles i) ->
    valid s -> valid (restrict run k narrowed s).
  Proof.
    intros x N S. unfold restrict. destruct (S k) as [(Hr & Hf & He) Hs Ho Hv], (get s k).
    apply valid_set; [easy |]. split; trivial. apply within_tighten.
    destruct run; repeat split; trivial; apply N; try easy. now apply (fits_sound binary64).
  Qed.

  Lemma valid_assume s run k outcome : truth (v run k) = outcome -> valid s -> valid (assume run k outcome s).
  Proof.
    intros <- S. unfold assume. destruct (S k) as [Hb Hs Ho (Hr & Hf & Hv)], (get s k).
    apply valid_set; [easy |]. split; trivial.
    destruct run; apply predicts_settle; auto using allows_common, allows_only.
  Qed.

  Lemma not_contradictory k a : holds k a -> contradictory a = false.
  Proof.
    intros [(Hr & Hf & He) _ _ (Vr & Vf & _)]. unfold contradictory.
    rewrite (not_empty Hr), (not_empty Hf), (not_empty He).
    revert Vr Vf. destruct (verdict_of a) as [[[] []] [[] []] same], (truth (v RealRun k)), (truth (v FloatRun k));
      easy.
  Qed.

  (** Adding to the remainder adds to the sum. *)
  Lemma sums_to_add l rest i y : y ∈ i -> forall x, sums_to l rest x -> sums_to l (add rest i) (x + y).
  Proof.
    intros Y. induction l as [| [k slope] l IH]; cbn [sums_to]; [auto using in_add |].
    intros x (s & S & H%IH). exists s. split; [easy |]. now replace (x + y - _) with (x - s * error_of k + y) by ring.
  Qed.

  (** The values meet the equation of node [k], and what that node assumes. *)
  Definition solves (k : index) (n : node) : Prop :=
    (forall run, v run k = evaluate (v run) run n) /\ Forall (fun P => P) (assumptions n).
End Runs.

(** Multiplies by a slope, which is most often 1 or -1. *)
Definition scale (slope i : enclosure) : enclosure :=
  if all_le one slope &&& all_le slope one then i
  else if all_le (neg one) slope &&& all_le slope (neg one) then neg i
  else mul slope i.

Lemma in_scale s x slope i : s ∈ slope -> x ∈ i -> s * x ∈ scale slope i.
Proof.
  intros S X. assert (Equal : forall c j, c ∈ j -> all_le j slope &&& all_le slope j = true -> s = c).
  { intros c j C [A%(all_le_sound C S) B%(all_le_sound S C)]%andb_prop. lra. }
  unfold scale. destruct (all_le one slope &&& all_le slope one) eqn:Plus.
  { now rewrite (Equal 1 one in_one Plus), Rmult_1_l. }
  destruct (all_le (neg one) slope &&& all_le slope (neg one)) eqn:Minus; [| now apply in_mul].
  rewrite (Equal _ _ (in_neg _ _ in_one) Minus). apply (in_equal _ _ _ (in_neg _ _ X)). ring.
Qed.
