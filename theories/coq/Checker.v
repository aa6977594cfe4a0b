(** The checker of proof trees, and the theorem that it is sound. *)

From Coq Require Import FMapPositive PrimFloat.
From Halfulp Require Import Narrow Reverse Root Safety.

(** The cases of a tree cover every input by construction, so a tree is only a hint and need not be trusted. *)
Inductive tree :=
  | Leaf
  (** A node's float value is less than [c], or it is not. *)
  | Split (k : index) (c : double) (below above : tree)
  (** A test fails in one run, or it holds. *)
  | Case (run : side) (k : index) (fails holds : tree).

Arguments Split k%positive c%float below above.

Section Checker.
  Variables (p : program) (l swept : list (index * node)) (steps : plan) (bound : enclosure).

  Definition accepts (s : store) : bool :=
    existsb (fun '(k, _) => contradictory (get s k)) l |||
    forallb (safe s RealRun) l &&& forallb (safe s FloatRun) l &&&
    forallb (fun k => all_le (absolute (total_error s (length l) k)) bound) (results p).

  Definition check_leaf (s : store) : bool :=
    let s := sweep steps s in accepts s ||| accepts (sweep steps (narrow swept s)).

  Fixpoint check_tree (t : tree) (s : store) : bool :=
    match t with
    | Leaf => check_leaf s
    | Split k c below above =>
        check_tree below (restrict FloatRun k (fun doubles => less_than doubles (point c)) s) &&&
        check_tree above (restrict FloatRun k (fun _ => at_least (point c)) s)
    | Case run k fails holds => check_tree fails (assume run k false s) &&& check_tree holds (assume run k true s)
    end.
End Checker.

Definition check (p : program) (bound : written) (t : tree) : bool :=
  let l := entries p in
  let (root, swept) := prepare l (PositiveMap.empty _) (PositiveMap.empty _) in
  let root := fold_right (fun k => assume RealRun k true) root (requires p) in
  ordered l &&& check_tree p l swept (plan_of swept) (around bound) t root.

Section Soundness.
  Variables (p : program) (bound : written) (swept : list (index * node)).
  Local Notation v := (fun s => run s p).
  Hypothesis Solves : forall k n, In (k, n) swept -> solves v k n.

  Lemma accepts_sound s : valid v s -> accepts p (entries p) (around bound) s = true -> conclusion p bound.
  Proof.
    intros S [([k n] & _ & H)%existsb_exists | [[SafeReal SafeFloat]%andb_prop Close]%andb_prop]%orb_prop.
    - now rewrite (not_contradictory v k) in H.
    - split; [apply (safe_sound s RealRun v S _ SafeReal) |]. split; [apply (safe_sound s FloatRun v S _ SafeFloat) |].
      apply all_Forall, Forall_map, Forall_forall. intros k K. rewrite forallb_forall in Close. rewrite numeral_Q2R.
      exact (all_le_sound (in_absolute _ _ (in_total_error v s _ k S)) (in_around bound) (Close k K)).
  Qed.

  Lemma check_tree_sound t : forall s,
    valid v s -> check_tree p (entries p) swept (plan_of swept) (around bound) t s = true -> conclusion p bound.
  Proof.
    induction t as [| k c below Below above Above | side k fails Fails holds Holds]; intros s S; cbn [check_tree].
    - intros [H | H]%orb_prop; revert H; apply accepts_sound; auto using valid_sweep, valid_narrow.
    - intros [B A]%andb_prop. destruct (Rlt_or_le (number (run FloatRun p k)) (val c)).
      + revert B. apply Below, valid_restrict, S. eauto using in_less_than, in_val.
      + revert A. apply Above, valid_restrict, S. eauto using in_at_least, in_val.
    - intros [F H]%andb_prop. destruct (truth (run side p k)) eqn:Outcome.
      + revert H. now apply Holds, valid_assume.
      + revert F. now apply Fails, valid_assume.
  Qed.
End Soundness.

Theorem check_sound p bound t : check p bound t = true -> statement p bound.
Proof.
  unfold check. intros Checked. apply implies_intro. unfold hypotheses.
  rewrite Forall_app, Forall_flat_map, Forall_map, Forall_forall. intros [Assumed Required].
  destruct prepare as [root swept] eqn:Prepared.
  apply andb_prop in Checked as [Ordered Checked].
  assert (Solves : forall k n, In (k, n) (entries p) -> solves (fun s => run s p) k n).
  { intros k n H. split; [intros s; now apply run_solves | apply Assumed, (numbered_in _ _ _ _ H)]. }
  destruct (valid_prepare _ _ Solves (PositiveMap.empty _) (PositiveMap.empty _)) as [Root Swept].
  { intros k r f. now rewrite PositiveMap.gempty. }
  { apply valid_empty. }
  rewrite Prepared in Root, Swept. revert Checked. apply check_tree_sound; [auto |].
  induction Required; [easy |]. apply valid_assume; auto using claim_true.
Qed.
