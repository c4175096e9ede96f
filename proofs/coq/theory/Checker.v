(** The checker of certificates. Nothing that finds a certificate is trusted.

    A certificate refutes a list of hypotheses. It names one by its position, the newest first. *)

Require Import Linear.

Inductive certificate :=
| Done
    (** The sum so far is always negative, although none of its terms is. *)
| Add (weight : positive) (i : N) (rest : certificate)
    (** Add a multiple of hypothesis [i] to the sum. The weights are Farkas multipliers. *)
| Cases (i : N) (left right : certificate)
    (** Hypothesis [i] is a disjunction. Refute each side. *)
| Split (a : linear) (left right : certificate).
    (** Refute [a >= 0], and then [a <= -1]. This is how integers are rounded. *)

Fixpoint assume (f : formula) (known : list formula) : list formula :=
  match f with And f g => assume g (assume f known) | _ => f :: known end.

Definition hypothesis (i : N) (known : list formula) := nth (N.to_nat i) known Yes.

Fixpoint refutes (c : certificate) (known : list formula) (sum : linear) : bool :=
  match c with
  | Done => always_negative sum
  | Add weight i rest =>
      match hypothesis i known with
      | Nonneg a => refutes rest known (plus (times (Zpos weight) a) sum)
      | No => true
      | _ => false
      end
  | Cases i c1 c2 =>
      match hypothesis i known with
      | Or f g => refutes c1 (assume f known) sum && refutes c2 (assume g known) sum
      | _ => false
      end
  | Split a c1 c2 => refutes c1 (Nonneg a :: known) sum && refutes c2 (negate (Nonneg a) :: known) sum
  end.

Definition proves (c : certificate) (f : formula) := refutes c (assume (negate f) []) (number 0).

Section Soundness.
  Variable env : list N.
  Let all_hold := Forall (fun f => holds env f = true).

  Lemma assume_holds f : forall known, holds env f = true -> all_hold known -> all_hold (assume f known).
  Proof.
    induction f; intros known H Hknown; try now constructor.
    apply andb_prop in H as [? ?]. simpl. auto.
  Qed.

  Lemma hypothesis_holds i known : all_hold known -> holds env (hypothesis i known) = true.
  Proof.
    intros H. unfold hypothesis. destruct (nth_in_or_default (N.to_nat i) known Yes) as [Hin | ->]; auto.
    now apply (proj1 (Forall_forall _ _) H).
  Qed.

  Lemma refutes_sound c :
    forall known sum, refutes c known sum = true -> all_hold known -> 0 <= value env sum -> False.
  Proof.
    induction c as [|weight i rest IH|i c1 IH1 c2 IH2|a c1 IH1 c2 IH2];
      cbn [refutes]; intros known sum H Hknown Hsum.
    - apply (always_negative_spec env) in H. lia.
    - pose proof (hypothesis_holds i known Hknown) as Hi. destruct hypothesis; try discriminate.
      apply (IH _ _ H Hknown). cbn [holds] in Hi. autorewrite with meaning. lia.
    - pose proof (hypothesis_holds i known Hknown) as Hi. destruct hypothesis; try discriminate.
      apply andb_prop in H as [? ?]. apply orb_prop in Hi as [|]; eauto using assume_holds.
    - apply andb_prop in H as [H1 H2]. destruct (holds env (Nonneg a)) eqn:E.
      + apply (IH1 _ _ H1); [now constructor | exact Hsum].
      + apply (IH2 _ _ H2); [constructor; [now rewrite holds_negate, E | exact Hknown] | exact Hsum].
  Qed.

  Theorem proves_sound c f : proves c f = true -> holds env f = true.
  Proof.
    intros H. destruct (holds env f) eqn:E; [reflexivity|].
    destruct (refutes_sound _ _ _ H); [|now rewrite value_number].
    apply assume_holds; [now rewrite holds_negate, E | constructor].
  Qed.
End Soundness.

(** The goal of each item holds, for all values of its unknowns. *)
Definition always {A} (goal : A -> formula) := Forall (fun x => forall env, holds env (goal x) = true).

(** One certificate for each item of a list. *)
Fixpoint proves_all {A} (goal : A -> formula) (items : list A) (cs : list certificate) : bool :=
  match items, cs with
  | [], _ => true
  | x :: items, c :: cs => proves c (goal x) && proves_all goal items cs
  | _, [] => false
  end.

Theorem proves_all_sound {A} (goal : A -> formula) items :
  forall cs, proves_all goal items cs = true -> always goal items.
Proof.
  unfold always. induction items as [|x items IH]; intros [|c cs] H; try discriminate; constructor;
    apply andb_prop in H as [? ?]; eauto using proves_sound.
Qed.
