(** The forward sweep: a fact about each node, from the facts about its operands and what was known of it before. *)

From Coq Require Import Floats Lra.
From Halfulp Require Export Operators.

(** * Inputs *)

Definition snap_whole (b : bounds) : bounds :=
  tighten (Bounds (meet (integer ToPositive (real b)) (integer ToNegative (real b))) (float b) (error b)).

Definition snap_stored (L : option limits) (b : bounds) : bounds :=
  match L with Some L => tighten (Bounds (real b) (snap L (float b)) (error b)) | None => b end.

Definition input_shape (L : option limits) (is_whole : bool) (b : bounds) : shape :=
  let s := match L with Some L => stored L (float b) | None => shapeless end in
  if is_whole &&& zero_on (error b) then Shape (greater (grid s) 1) (digits s) else s.

Definition input_step (i : input) : fact -> fact :=
  let L := option_map limits_of (stored_in i) in
  fun known =>
  let b := snap_stored L (if only_whole i then snap_whole (bounds_of known) else bounds_of known) in
  numeric_fact b (input_shape L (only_whole i) b).

(** * Operations *)

Definition evaluate_form (s : store) (f : form) : enclosure :=
  fold_right (fun '(k, slope) sum => add (scale slope (error (bounds_of (get s k)))) sum) (remainder f) (terms f).

Definition without_exact_terms (s : store) (f : form) : form :=
  Form (filter (fun '(k, _) => negb (zero_on (error (bounds_of (get s k))))) (terms f)) (remainder f).

(** What becomes of an exact result: the value that is kept, its shape, and its distance from the exact result. *)
Record kept := Kept { kept_value : enclosure; kept_shape : shape; kept_error : enclosure }.

Definition sum_rule (s : store) (L : limits) (m : mode) (op : operation) : enclosure :=
  let beside a b :=
    if fits L (shape_of (get s a)) then symmetric (absolute (float (bounds_of (get s b)))) else Entire in
  match op with Add a b | Sub a b => if is_nearest m then meet (beside a b) (beside b a) else Entire | _ => Entire end.

Definition round_correctly (L : limits) (m : mode) (s : store) (op : operation) (z : enclosure) : kept :=
  let before := exact_shape s op in
  let d := rounding_error L m z before in
  let value := round_ends L m z in
  let after := stored L value in
  Kept value (Shape (greater (grid before) (grid after)) (digits after))
       (if zero_on d then d else meet d (sum_rule s L m op)).

Definition approximate (F : format) (ulps : written) : enclosure -> kept :=
  let L := limits_of F in
  let ulps := around ulps in
  fun z => let d := library_error L ulps z in let value := snap L (add z d) in Kept value (stored L value) d.

Definition keep (how : rounding) : store -> operation -> enclosure -> kept :=
  match how with
  | Unrounded => fun s op z => Kept z (exact_shape s op) zero
  | Rounded F m => round_correctly (limits_of F) m
  | UnlessFused _ F m =>
      let L := limits_of F in
      fun s op z =>
      let (value, _, d) := round_correctly L m s op z in
      Kept (hull z value) (Shape (grid (exact_shape s op)) None) (hull zero d)
  | Approximated F ulps _ => let result := approximate F ulps in fun _ _ => result
  end.

Definition call (F : format) (ulps : written) (g : elementary) (a : index) : store -> operation -> enclosure -> kept :=
  let result := approximate F ulps in
  fun s _ z => if defined_on g (float (bounds_of (get s a))) then result z else Kept Entire shapeless Entire.

(** A node without bounded slopes is a cut: the reverse sweep takes its error from this one. *)
Definition operation_step (op : operation) (finish : store -> operation -> enclosure ->
kept) (s : store) (known : fact) :=
  let y := meet (image s RealRun op) (real (bounds_of known)) in
  let z := image s FloatRun op in
  let slopes := without_exact_terms s (drift s op y z) in
  let sum := evaluate_form s slopes in
  let handed_on := meet sum (sub z y) in
  let (value, shape, d) := finish s op (meet z (add y handed_on)) in
  let b :=
    tighten (Bounds y (meet value (float (bounds_of known))) (meet (add handed_on d) (error (bounds_of known)))) in
  match terms slopes, sum with
  | [], _ | _, Entire => numeric_fact b shape
  | l, _ => Fact b shape (Form l (add (remainder slopes) d)) undecided
  end.

(** * Tests *)

(** The outcomes of comparing a member of [d] with zero. *)
Definition signs (rel : relation) (d : enclosure) : outcomes :=
  match rel with
  | Less => Outcomes (negb (nonnegative_on d)) (negb (negative_on d))
  | LessEq => Outcomes (negb (positive_on d)) (negb (nonpositive_on d))
  | Equal => Outcomes (negb (nonzero_on d)) (negb (zero_on d))
  | Differ => Outcomes (negb (zero_on d)) (negb (nonzero_on d))
  end.

Definition difference (a b : bounds) : bounds :=
  tighten (Bounds (sub (real a) (real b)) (sub (float a) (float b)) (sub (error a) (error b))).

Definition decide (s : store) (c : condition) : verdict :=
  let combine with_both a b :=
    let p := verdict_of (get s a) in
    let q := verdict_of (get s b) in
    Verdict (with_both (in_real p) (in_real q)) (with_both (in_float p) (in_float q)) (stable p && stable q) in
  match c with
  | Compare rel a b =>
      let d := difference (bounds_of (get s a)) (bounds_of (get s b)) in
      Verdict (signs rel (real d)) (signs rel (float d)) (zero_on (error d))
  | And a b => combine (fun p q => Outcomes (can_hold p && can_hold q) (can_fail p || can_fail q)) a b
  | Or a b => combine (fun p q => Outcomes (can_hold p || can_hold q) (can_fail p && can_fail q)) a b
  end.

Definition test_step (c : condition) (s : store) (known : fact) : fact :=
  let p := decide s c in
  let q := verdict_of known in
  test_fact (settle (common (in_real p) (in_real q)) (common (in_float p) (in_float q)) (stable p)).

(** * The sweep *)

(** Applying [step] to a node alone computes all that is the same on every box. *)
Definition step (n : node) : store -> fact -> fact :=
  match n with
  | Input i => let refine := input_step i in fun _ => refine
  | Compute op how _ => operation_step op (keep how)
  | Call g a F ulps _ _ => operation_step (Apply g a) (call F ulps g a)
  | Test c => test_step c
  end.

Definition plan := list (index * (store -> fact -> fact)).
Definition plan_of (l : list (index * node)) : plan := map (fun '(k, n) => (k, step n)) l.
Definition sweep (steps : plan) (s : store) : store :=
  fold_left (fun s '(k, step) => set k (step s (get s k)) s) steps s.

Section Soundness.
  Variable v : side -> index -> value.
  Local Notation x run k := (number (v run k)).

  Lemma input_assumptions i :
    Forall (fun P => P) (assumptions (Input i)) ->
    (after (least i) (argument i) /\ before (greatest i) (argument i)) /\
    (only_whole i = true -> is_whole (argument i)) /\
    match stored_in i with Some F => representable F (float_argument i) | None => True end /\
    match deviation i with Some (y, q) => Rabs (y - argument i) <= numeral q | None => True end.
  Proof.
    cbn [assumptions]. rewrite !Forall_app.
    destruct (only_whole i), (stored_in i), (deviation i) as [[] |]; rewrite !Forall_cons_iff; intuition discriminate.
  Qed.

  Lemma holds_input k i known : solves v k (Input i) -> holds v k known -> holds v k (input_step i known).
  Proof.
    intros [E (_ & Whole & Stored & _)%input_assumptions] [B _ _ _].
    assert (Er : argument i = x RealRun k) by now rewrite E.
    assert (Ef : float_argument i = x FloatRun k) by now rewrite E.
    rewrite Er, Ef in *. clear E Er Ef. unfold input_step.
    set (b1 := if only_whole i then snap_whole (bounds_of known) else bounds_of known).
    assert (B1 : within b1 (x RealRun k) (x FloatRun k)).
    { subst b1. destruct (only_whole i); [| easy]. destruct Whole as [n N]; [easy |].
      apply within_tighten. repeat split; try apply B.
      apply in_meet; (eapply in_equal; [apply in_integer, B | unfold whole;
        now rewrite N, (Zrnd_IZR (to_integer _))]). }
    set (b2 := snap_stored _ b1). assert (B2 : within b2 (x RealRun k) (x FloatRun k)).
    { subst b2. destruct (stored_in i); [| easy]. apply within_tighten. repeat split; try apply B1.
      now apply in_snap, B1. }
    clearbody b2. unfold input_shape.
    set (s := match option_map limits_of (stored_in i) with Some L => stored L (float b2) | None => shapeless end).
    assert (S : shaped s (x FloatRun k)).
    { subst s. destruct (stored_in i); [now apply shaped_stored, B2 | apply shaped_shapeless]. }
    apply holds_numeric; [easy |]. destruct (only_whole i &&& zero_on (error b2)) eqn:H; [| easy].
    apply andb_prop in H as [[n N]%Whole Same%(zero_sound (proj2 (proj2 B2)))].
    split; [apply on_grid_greater |]; try apply S. replace (x FloatRun k) with (IZR n) by lra. apply shaped_integral.
  Qed.

  Variable s : store.
  Hypothesis Valid : valid v s.

  Lemma in_evaluate_form f y : equals v f y -> y ∈ evaluate_form s f.
  Proof.
    unfold equals, evaluate_form. revert y. induction (terms f) as [| [k slope] l IH]; [easy |].
    intros y (p & P & H%IH). apply (in_equal _ _ _ (in_add _ _ _ _ (in_scale _ _ _ _ P (valid_error v s k Valid)) H)).
    ring.
  Qed.

  Lemma equals_without_exact_terms f y : equals v f y -> equals v (without_exact_terms s f) y.
  Proof.
    unfold equals. cbn [without_exact_terms terms remainder]. revert y.
    induction (terms f) as [| [k slope] l IH]; [easy |].
    intros y (p & P & H%IH). cbn [filter]. destruct zero_on eqn:Exact; [| now exists p].
    now rewrite (zero_sound (valid_error v s k Valid) Exact), Rmult_0_r, Rminus_0_r in H.
  Qed.

  Definition keeps (a : kept) (exact value : R) : Prop :=
    value ∈ kept_value a /\ shaped (kept_shape a) value /\ value - exact ∈ kept_error a.

  Lemma in_sum_rule F m op : let z := exact (v FloatRun) op in rounded F m z - z ∈ sum_rule s (limits_of F) m op.
  Proof.
    pose proof (fun k => holds_shape _ _ _ (Valid k)) as S. pose proof (fun k => valid_range v s FloatRun k Valid) as X.
    assert (Beside : forall a b p q, is_nearest m = true -> shaped (shape_of (get s a)) p ->
    Rabs q = Rabs (x FloatRun b) ->
      rounded F m (p + q) - (p + q) ∈
      if fits (limits_of F) (shape_of (get s a)) then symmetric (absolute (float (bounds_of (get s b)))) else Entire).
    { intros a b p q M P Q. destruct fits eqn:Fits; [| easy]. apply (in_symmetric _ _ _ (in_absolute _ _ (X b))).
      rewrite <- Q. now apply nearest_sum_error, (fits_sound _ _ _ P). }
    destruct op; try easy; cbn [exact sum_rule]; (destruct (is_nearest m); [| easy]); apply in_meet.
    - now apply Beside.
    - rewrite Rplus_comm. now apply Beside.
    - apply Beside; auto using Rabs_Ropp.
    - unfold Rminus at 2 3. rewrite Rplus_comm. apply Beside; auto using shaped_opp.
  Qed.

  Lemma keeps_rounded F m op z :
    let y := exact (v FloatRun) op in y ∈ z -> keeps (round_correctly (limits_of F) m s op z) y (rounded F m y).
  Proof.
    intros y Z. pose proof (shaped_exact s v Valid op) as Before. pose proof (in_round_ends F m _ _ Z) as Value.
    assert (After : shaped (stored (limits_of F) (round_ends (limits_of F) m z)) (rounded F m y)).
    { apply shaped_stored, Value. apply generic_format_round; auto with typeclass_instances. }
    split; [easy |]. split; [split; [apply on_grid_greater; [apply on_grid_rounded, Before |] |]; apply After |].
    cbn [round_correctly kept_error]. destruct zero_on; [| apply in_meet, in_sum_rule]; now apply in_rounding_error.
  Qed.

  Lemma keeps_approximate F ulps domain g library t z :
    accurate F (numeral ulps) domain g library -> domain t -> g t ∈ z -> keeps (approximate F ulps z) (g t) (library t).
  Proof.
    intros A [Stored Close]%A Z. rewrite numeral_Q2R in Close.
    apply (in_library_error _ _ _ _ _ _ Z (in_around _)) in Close.
    assert (Value := in_snap F _ _ Stored (in_equal _ (library t) _ (in_add _ _ _ _ Z Close) ltac:(ring))).
    split; [easy |]. split; [now apply shaped_stored | easy].
  Qed.

  Lemma keeps_keep how op g z :
    let y := exact (v FloatRun) op in
    Forall (fun P => P) (assumptions (Compute op how g)) -> y ∈ z -> keeps (keep how s op z) y (apply_rounding how y).
  Proof.
    intros y Assumed Z. destruct how as [| F m | fused F m | F ulps library]; cbn [keep apply_rounding].
    - split; [easy |]. split; [now apply shaped_exact |]. rewrite Rminus_diag_eq by easy. apply in_zero.
    - now apply keeps_rounded.
    - destruct (keeps_rounded F m op z Z) as (Value & _ & D), round_correctly. fold y in Value, D.
      destruct (shaped_exact s v Valid op) as [Grid _].
      split; [apply (in_hull _ _ _ _ _ Z Value) | split; [split; [| easy] | apply (in_hull _ _ _ _ _ in_zero D)]];
        destruct fused; auto using on_grid_rounded; lra.
    - exact (keeps_approximate _ _ _ _ _ y _ (Forall_inv Assumed) I Z).
  Qed.

  Lemma keeps_call F ulps g a library op z :
    accurate F (numeral ulps) (domain g) (function g) library ->
    function g (x FloatRun a) ∈ z -> keeps (call F ulps g a s op z) (function g (x FloatRun a)) (library
      (x FloatRun a)).
  Proof.
    intros A Z. unfold call. destruct defined_on eqn:D; [| split; [| split; [apply shaped_shapeless |]]; easy].
    exact (keeps_approximate _ _ _ _ _ _ _ A (defined_sound _ _ _ (valid_range v s FloatRun a Valid) D) Z).
  Qed.

  Lemma holds_operation k op finish known :
    x RealRun k = exact (v RealRun) op ->
    (forall z, exact (v FloatRun) op ∈ z -> keeps (finish s op z) (exact (v FloatRun) op) (x FloatRun k)) ->
    holds v k known -> holds v k (operation_step op finish s known).
  Proof.
    intros Er Finish [(Kr & Kf & Ke) _ _ _]. unfold operation_step.
    set (y := meet (image s RealRun op) _). set (slopes := without_exact_terms _ _).
    set (handed_on := meet (evaluate_form _ _) _).
    assert (Y : exact (v RealRun) op ∈ y) by (apply in_meet; [now apply in_image | now rewrite <- Er]).
    pose proof (in_image s v Valid FloatRun op) as Z.
    pose proof (equals_without_exact_terms _ _ (equals_drift s v Valid op _ _ Y Z)) as Slopes. fold slopes in Slopes.
    pose proof (in_meet _ _ _ (in_evaluate_form _ _ Slopes) (in_sub _ _ _ _ Z Y)) as Drift. fold handed_on in Drift.
    destruct (Finish (meet (image s FloatRun op) (add y handed_on))) as (Value & S & D).
    { apply (in_meet _ _ _ Z), (in_equal _ _ _ (in_add _ _ _ _ Y Drift)). ring. }
    destruct finish as [value shape d]. cbn [kept_value kept_shape kept_error] in *. set (b := tighten _).
    assert (B : within b (x RealRun k) (x FloatRun k)).
    { apply within_tighten. repeat split; [now rewrite Er | now apply in_meet | apply in_meet; [| easy]].
      apply (in_equal _ _ _ (in_add _ _ _ _ Drift D)). rewrite Er. ring. }
    apply (sums_to_add v _ _ _ _ D) in Slopes.
    destruct (terms slopes), (evaluate_form s slopes); try now apply holds_numeric.
    split; [easy | easy | | apply predicts_undecided].
    now replace (error_of v k) with (exact (v FloatRun) op - exact (v RealRun) op + (x FloatRun k - exact
      (v FloatRun) op))
      by (unfold error_of; lra).
  Qed.

  Lemma relate_difference rel y z : truth (relate rel y z) = truth (relate rel (y - z) 0).
  Proof.
    destruct rel; cbn [relate truth];
      repeat (case Rlt_bool_spec || case Rle_bool_spec || case Req_bool_spec); easy || lra.
  Qed.

  Lemma allows_signs rel y d : y ∈ d -> allows (signs rel d) (truth (relate rel y 0)) = true.
  Proof.
    intros Y. generalize (nonnegative_sound Y), (negative_sound Y), (positive_sound Y), (nonpositive_sound Y),
      (zero_sound Y), (nonzero_sound Y).
    destruct rel; cbn [relate truth signs]; (case Rlt_bool_spec || case Rle_bool_spec || case Req_bool_spec);
      cbn [negb allows can_hold can_fail]; intros; apply negb_true_iff, not_true_is_false; intuition lra.
  Qed.

  Lemma predicts_decide c :
    predicts (decide s c) (truth (evaluate (v RealRun) RealRun (Test c))) (truth (evaluate (v FloatRun) FloatRun
      (Test c))).
  Proof.
    destruct c as [rel a b | a b | a b]; cbn [decide evaluate truth].
    1: { rewrite (relate_difference _ (x RealRun a)), (relate_difference _ (x FloatRun a)). set (d := difference _ _).
      assert (within d (x RealRun a - x RealRun b) (x FloatRun a - x FloatRun b)) as (Dr & Df & De).
      { apply within_tighten. repeat split; try (apply in_sub; apply Valid).
        apply (in_equal _ _ _ (in_sub _ _ _ _ (valid_error v s a Valid) (valid_error v s b Valid))). unfold error_of.
        ring. }
      repeat split; try now apply allows_signs. now intros ->%(zero_sound De)%Rminus_diag_uniq. }
    all: destruct (holds_verdict _ _ _ (Valid a)) as (Ar & Af & As), (holds_verdict _ _ _ (Valid b)) as (Br & Bf & Bs).
    all: repeat split; cbn [in_real in_float stable]; [| | now intros [->%As ->%Bs]%andb_prop].
    1, 3: destruct (truth (v RealRun a)), (truth (v RealRun b)); cbn in Ar, Br |- *; rewrite ?Ar, ?Br; auto with bool.
    all: destruct (truth (v FloatRun a)), (truth (v FloatRun b)); cbn in Af, Bf |- *; rewrite ?Af, ?Bf; auto with bool.
  Qed.

  Lemma holds_step k n : solves v k n -> holds v k (step n s (get s k)).
  Proof.
    intros Solves. pose proof Solves as [E Assumed].
    destruct n as [i | op how g | f a F ulps library g | c]; cbn [step].
    - now apply holds_input.
    - apply holds_operation; rewrite ?E; trivial. intros z. apply (keeps_keep _ _ g), Assumed.
    - apply holds_operation; rewrite ?E; trivial. intros z. apply keeps_call, (Forall_inv Assumed).
    - destruct (predicts_decide c) as (Pr & Pf & Ps), (holds_verdict _ _ _ (Valid k)) as (Kr & Kf & _).
      rewrite <- !E in *. apply holds_test, predicts_settle; auto using allows_common.
  Qed.
End Soundness.

Lemma valid_sweep v l :
  (forall k n, In (k, n) l -> solves v k n) -> forall s, valid v s -> valid v (sweep (plan_of l) s).
Proof.
  induction l as [| [k n] l IH]; [easy |]. intros H s S. apply IH; [auto with datatypes |].
  apply valid_set, holds_step; auto with datatypes.
Qed.
