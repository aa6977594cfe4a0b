(** Whatever a run may execute is defined and does not overflow. *)

From Coq Require Import Lia Lra.
From Halfulp Require Export Facts.

Section Check.
  Variables (s : store) (run : side).
  Local Notation x k := (range run (bounds_of (get s k))).

  Fixpoint reachable (g : guard) : bool :=
    match g with
    | Always => true
    | Never => false
    | When test outcome rest => allows (outcomes_in run (verdict_of (get s test))) outcome &&& reachable rest
    end.

  Definition defined (op : operation) : bool :=
    match op with
    | Div _ b => nonzero_on (x b)
    | Sqrt a => nonnegative_on (x a)
    | Apply g a => defined_on g (x a)
    | Unreachable => false
    | _ => true
    end.

  (** A bounded enclosure holds nothing as large as [2^1024]. *)
  Definition no_overflow (F : format) (i : enclosure) : bool :=
    if (1024 <=? emax F)%Z then is_bounded i else all_lt (absolute i) (power (emax F)).

  Definition meets_demands (k : index) (op : operation) (F : option format) (g : guard) : bool :=
    if reachable g then defined op &&&
      match run, F with FloatRun, Some F => no_overflow F (x k) | _, _ => true end else true.

  Definition safe (entry : index * node) : bool :=
    match entry with
    | (k, Compute op how g) => meets_demands k op (format_of how) g
    | (k, Call f a F _ _ g) => meets_demands k (Apply f a) (Some F) g
    | _ => true
    end.

  Variable v : side -> index -> value.
  Hypothesis Valid : valid v s.

  Lemma guarded_reachable g (P : Prop) : (reachable g = true -> P) -> guarded (v run) g P.
  Proof.
    induction g as [| | test outcome rest IH]; cbn [guarded reachable]; auto.
    intros H <-. apply IH. now rewrite valid_outcome in H.
  Qed.

  Lemma defined_operation op : defined op = true -> Forall (fun P => P) (definedness (v run) op).
  Proof.
    pose proof (fun k => valid_range v s run k Valid) as X.
    destruct op as [| | | | | | | | | | | | | [] | |]; cbn [defined definedness]; intros H; auto;
      repeat apply Forall_cons; try easy.
    - apply (nonzero_sound (X _) H).
    - apply (nonnegative_sound (X _) H).
    - apply (defined_sound _ _ _ (X _) H).
    - apply (defined_sound _ _ _ (X _) H).
  Qed.

  Lemma no_overflow_sound F y i : y ∈ i -> no_overflow F i = true -> in_range F y.
  Proof.
    intros Y. unfold no_overflow, in_range. destruct (Z.leb_spec 1024 (emax F)) as [H%(bpow_le radix2) | _].
    - open_spans. intros _. generalize (Rabs_lt_inv _ _ (val_bounded lo)), (Rabs_lt_inv _ _ (val_bounded hi)).
      intros. apply Rabs_lt. lra.
    - apply all_lt_sound; auto with enclose.
  Qed.

  Lemma meets_demands_sound k op F g :
    meets_demands k op F g = true -> Forall (fun P => P) (demands (v run) run k op F g).
  Proof.
    unfold meets_demands, demands. intros H. apply Forall_map, Forall_forall. intros P Demanded.
    apply guarded_reachable. intros Reached. rewrite Reached in H. apply andb_prop in H as [Defined Bounded].
    revert P Demanded. apply Forall_forall. destruct g; [| constructor |].
    all: apply Forall_app; split; [now apply defined_operation |].
    all: pose proof (valid_range v s run k Valid); destruct run, F; eauto using no_overflow_sound.
  Qed.

  Lemma safe_sound l : forallb safe l = true -> all (flat_map (obligations (v run) run) l).
  Proof.
    rewrite forallb_forall, all_Forall, Forall_flat_map, Forall_forall.
    intros H [k []] Safe%H; cbn [obligations]; auto using meets_demands_sound.
  Qed.
End Check.
