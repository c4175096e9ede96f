(** If each case and each signature meets its obligation, the statement holds. *)

From Coq Require Import Permutation.
Require Import Linear Checker Statement Plane Network Comb Forest Obligations Soundness Embedding Selector.

Local Ltac meaning := autorewrite with meaning; cbn [holds].

(** * Locating and sorting *)

Definition point_of (a : located Z) := let '(p, u, v) := a in spot (p / 2) u v.

Definition well_placed (a : located Z) :=
  let '(p, u, v) := a in 0 <= p < 2 * degree /\ 1 <= u /\ (p mod 2 = 0 /\ v = 0 \/ p mod 2 = 1 /\ 1 <= v).

Lemma locate_spec p : p <> (0, 0) -> well_placed (locate p) /\ point_of (locate p) = p.
Proof.
  intros H%sector_of_spec. unfold locate. cbv zeta in *. destruct axes as [u v], H as (? & ? & ? & E).
  unfold well_placed, point_of. split; [cases; modular|]. rewrite E at 3. f_equal. cases; modular.
Qed.

Fixpoint ascending (l : list (located Z)) :=
  match l with [] => True | a :: rest => match rest with b :: _ => precedes a b = true | [] => True end /\ ascending rest end.

Lemma sort_permutes l : Permutation l (sort l).
Proof.
  induction l as [|a l IH]; [constructor|]. simpl. rewrite IH at 1. clear IH.
  induction (sort l) as [|b rest IH]; simpl; [|destruct precedes]; auto. now rewrite perm_swap, IH.
Qed.

Lemma sort_ascends l : NoDup l -> ascending (sort l).
Proof.
  induction 1 as [|a l Hnew _ IH]; [exact I|]. rewrite (sort_permutes l) in Hnew. simpl.
  induction (sort l) as [|b rest IHrest]; [now split|]. cbn [insert].
  destruct (precedes a b) eqn:E; [now split|]. destruct IH as [Hb IH]. simpl in Hnew. split; [|tauto].
  assert (precedes b a = true).
  { assert (Hne : b <> a) by tauto. clear - E Hne.
    destruct a as [[]], b as [[]]. rewrite !pair_equal_spec in Hne. simpl in *. lia. }
  destruct rest as [|c rest]; simpl; [|destruct (precedes a c)]; assumption.
Qed.

Lemma in_rising l : Forall well_placed l -> ascending l -> forall least,
  match l with a :: _ => least <= place_of a | [] => True end -> In (map place_of l) (rising (length l) least).
Proof.
  induction 1 as [|[[p u] v] l Ha _ IH]; [now left|]. intros [Hnext Hl] least Hleast.
  apply in_flat_map. exists p. split.
  - apply filter_In. rewrite in_range. unfold well_placed, place_of, fst in *. lia.
  - apply (in_map (cons p)), IH; [assumption|]. destruct l as [|[[]]]; unfold place_of; simpl in *; lia.
Qed.

(** * The unknowns stand for the faults and the quotients *)

Definition located_value env (a : located linear) : located Z := let '(p, u, v) := a in (p, value env u, value env v).

Lemma value_unknown_faults l rest : Forall well_placed l -> forall before,
  map (located_value (before ++ flat_map coordinates_of l ++ rest)) (unknown_faults (length before) (map place_of l)) = l.
Proof.
  induction 1 as [|[[p u] v] l Ha _ IH]; intros before; [reflexivity|].
  cbn [map unknown_faults flat_map coordinates_of place_of fst app]. f_equal.
  - unfold located_value, well_placed in *. rewrite !pair_equal_spec.
    cases; meaning; rewrite !app_nth2, Nat.sub_diag, ?Nat.sub_succ_l, ?Nat.sub_diag by lia; cbn [nth]; lia.
  - specialize (IH (before ++ coordinates_of (p, u, v))). now rewrite app_length, Nat.add_comm, <- app_assoc in IH.
Qed.

Lemma divide_extends quotients : forall env, exists rest, divide quotients env = env ++ rest.
Proof.
  induction quotients as [|[a d] quotients IH]; intros env; [exists []; apply app_nil_end|].
  cbn [divide]. edestruct IH as [rest ->]. rewrite <- app_assoc. eauto.
Qed.

Lemma value_app a env rest : (length (slopes a) <= length env)%nat -> value (env ++ rest) a = value env a.
Proof.
  unfold value. intros H. f_equal. revert env H.
  induction (slopes a) as [|c b IH]; intros [|x env] H; simpl in *; rewrite ?IH; lia.
Qed.

Lemma holds_divided quotients : forall env, holds (divide quotients env) (divided (length env) quotients) = true.
Proof.
  induction quotients as [|[a d] quotients IH]; intros env; [reflexivity|].
  cbn [divide divided]. set (q := Z.to_N _). apply holds_both_iff. split.
  - destruct (_ && _) eqn:E; [|reflexivity]. apply andb_prop in E as [E%(never_negative_spec env) ?].
    destruct (divide_extends quotients (env ++ [q])) as [rest ->]. rewrite <- app_assoc. meaning.
    rewrite value_app by lia. cbn [app]. rewrite nth_middle. unfold q.
    rewrite Z2N.id by (apply Z.div_pos; lia). modular.
  - specialize (IH (env ++ [q])). now rewrite app_length, Nat.add_comm in IH.
Qed.

Lemma holds_sorted T n env l : admissible n -> map (value env) (extent T) = parameters n ->
  let values := map (located_value env) l in
  Forall well_placed values -> Forall (fun a => ball n (point_of a)) values -> ascending values ->
  holds env (sorted_in_ball T l) = true.
Proof.
  intros Hn Hextent. induction l as [|[[p u] v] l IH]; [reflexivity|]. cbv zeta in *. cbn [map sorted_in_ball].
  rewrite !Forall_cons_iff, !holds_both_iff. intros [Hplaced ?] [? ?] [Hnext ?]. split; [|split; [|auto]].
  - unfold well_placed, located_value in Hplaced. apply (holds_ball n); auto; lia.
  - destruct l as [|[[q u'] v'] l]; [reflexivity|]. simpl in Hnext. unfold precedes'. cases; meaning; lia.
Qed.

Lemma holds_same_points env ps qs : holds env (same_points ps qs) = true ->
  forall p, In p (map (point_value env) ps) <-> In p (map (point_value env) qs).
Proof.
  unfold same_points. rewrite holds_both_iff, !holds_every. intros [H1 H2] p.
  split; intros (x & <- & Hx)%in_map_iff; [apply H1 in Hx | apply H2 in Hx];
    apply holds_some in Hx as (y & ? & ->%holds_same_point); now apply in_map.
Qed.

(** * One case *)

Lemma case_repairs n extent c t env faults most bound :
  admissible n -> symmetric t = true -> map (value env) extent = parameters n ->
  (forall env, holds env (obligation extent c) = true) -> holds env (guard c) = true ->
  (forall v, In v faults <-> In v (map (name n t) (dead_of env c))) ->
  value env (depth c) <= most ->
  (forall m, bound = Some m -> exists a, most_changes c = Some a /\ value env a <= m) ->
  let (tree, edges) := plan c t env in
  exists parent, spans n faults parent most /\ keeps n faults tree parent /\
                 changes n faults tree parent bound /\ adds n faults tree parent edges.
Proof.
  intros Hn Ht Hextent Hcase Hguard Hfaults Hmost Hbound. destruct (label_onto n Hn) as [address Haddress].
  assert (H := case_certified n env extent c Hn Hextent Hcase Hguard).
  destruct (repairs_parts n env extent c Hn Hextent Hcase Hguard) as (Hdead & _ & _ & Hclimb).
  exists (parent_of n (tree c) t (cuts_of env c) (edges_of env c) address). split; [|split; [|split]].
  - eapply embedded_spans; eauto.
    + intros e (l & <- & Hl)%in_map_iff. unfold name. rewrite !place_turn. cbn [edge_value outside entry].
      rewrite (case_links n env extent c Hn Hextent Hcase Hguard l Hl), !turn_add, <- spot_direction.
      rewrite turn_spot, spot_direction.
      rewrite <- (label_wrap n env extent Hn Hextent t _ (fst (wraps l)) (snd (wraps l)) Ht). now apply linked_step.
    + intros a Ha. eapply promised_mono; [eapply case_shallow|]; eauto.
  - eapply embedded_keeps; eauto.
  - eapply embedded_changes; eauto. intros m (a & Ha%Hclimb & ?)%Hbound. lia.
  - rewrite <- (map_map (fun l : link => edge_value env l) (fun e => (place t (outside e), place t (entry e)))).
    eapply embedded_adds; eauto.
Qed.

(** * The table *)

Section Table.
  Variable T : table.
  Hypotheses
    (Hfaithful : faithful T)
    (Hcases : always (obligation (extent T)) (all_cases T))
    (Hdispatch : always (dispatched T) signatures).

  Lemma sorted_faults n points : admissible n -> Forall (ball n) points -> placement n (map (label n) points) ->
    let sorted := sort (map locate points) in
    Forall well_placed sorted /\ ascending sorted /\ Permutation points (map point_of sorted).
  Proof.
    intros Hn Hball (_ & Hdistinct%NoDup_map_inv & Hsource) sorted.
    assert (Hlocated : forall p, In p points -> well_placed (locate p) /\ point_of (locate p) = p).
    { intros p [_ Hp]%(in_map (label n))%Hsource. apply locate_spec. intros ->. now apply Hp, label_origin. }
    assert (Hback : map point_of (map locate points) = points).
    { rewrite map_map, <- map_id. apply map_ext_in, Hlocated. }
    unfold sorted. split; [|split; [|now rewrite <- sort_permutes, Hback]].
    - rewrite <- sort_permutes. apply Forall_map, Forall_forall, Hlocated.
    - apply sort_ascends, (NoDup_map_inv point_of). now rewrite Hback.
  Qed.

  Theorem table_selects : selects (select T).
  Proof.
    intros n points faults. destruct (select T n points) as [chosen edges] eqn:Hselect. intros Hn Hball Hplacement.
    destruct (sorted_faults n points Hn Hball Hplacement) as (Hplaced & Hascending & Hpoints).
    unfold select in Hselect. set (sorted := sort _) in *. set (d := dispatch_for _ _) in *. set (env := divide _ _) in *.
    assert (Hcount : length faults = length sorted)
      by (unfold faults; now rewrite map_length, (Permutation_length Hpoints), map_length).
    destruct Hplacement as [Hcounts _]. unfold repair. rewrite Hcount in *.

    (* The unknowns stand for this size and these faults. *)
    destruct (divide_extends (quotients d) (sized T n ++ flat_map coordinates_of sorted)) as [rest Henv].
    fold env in Henv. rewrite <- app_assoc in Henv. destruct Hfaithful as [Htrees Hsized].
    specialize (Hsized n (flat_map coordinates_of sorted ++ rest) Hn).
    pose proof (value_unknown_faults sorted rest Hplaced (sized T n)) as Hvalues. rewrite <- Henv in Hsized, Hvalues.
    destruct Hsized as (Hwidth & Hextent & Hgiven & Hbounds). rewrite Hwidth in Hvalues.
    unfold always in *. rewrite Forall_forall in Htrees, Hbounds, Hcases, Hdispatch. destruct (Hbounds _ Hcounts) as [<- <-].

    (* So the dispatch picks a case that applies. *)
    assert (Hsignature : In (map place_of sorted) signatures).
    { apply in_flat_map. exists (length sorted). split; [assumption|]. apply in_rising; auto.
      destruct Hplaced as [|[[]] ? [[? _] _]]; auto. }
    apply Hdispatch with (env := env) in Hsignature. unfold dispatched in Hsignature. fold d in Hsignature.
    rewrite holds_implies_iff, !holds_both_iff, holds_picked in Hsignature.
    lapply Hsignature; [clear Hsignature; intros H | split; [assumption | split]].
    2: { apply (holds_sorted T n); rewrite ?Hvalues; auto. apply Forall_map. now rewrite <- Hpoints. }
    2: { replace (_ + _)%nat with (length (sized T n ++ flat_map coordinates_of sorted)); [apply holds_divided|].
         rewrite app_length, map_length, Hwidth. clear. induction sorted as [|[[]]]; simpl; lia. }
    destruct (pick env (attempts d)) as [a|]; [|discriminate].
    destruct (case_for T a) as [c|] eqn:Hc; [apply nth_error_In in Hc | discriminate].
    unfold applies in H. rewrite <- (map_length (located_value env)), Hvalues in H.
    rewrite !holds_both_iff, !holds_truth, !holds_picked, holds_every in H.
    destruct H as (Hturn & Htree & Hown & Hsame & Hguard & Hdepth & Hchanges).
    rewrite (holds_map env _ (look_up (names a) env)) in Hguard by apply value_rename.

    (* And that case repairs. *)
    epose proof (case_repairs n (extent T) c (turns a) (look_up (names a) env) faults _ _ Hn Hturn) as Hrepairs.
    rewrite Hselect in Hrepairs. destruct Hrepairs as (parent & ? & ? & ? & ?); auto.
    5: { exists parent. injection Hselect as <- _. destruct in_dec; [|discriminate]. eauto 6. }
    - rewrite <- Hextent. apply map_ext_in. intros e He%Hown. rewrite holds_equal, value_rename in He. lia.
    - intros v. unfold faults, name. rewrite <- (map_map (place (turns a))), !in_map_iff.
      enough (E : forall p, In p points <-> In p (map (place (turns a)) (dead_of (look_up (names a) env) c)))
        by now setoid_rewrite E.
      intros p. rewrite Hpoints, <- Hvalues. apply holds_same_points with (p := p) in Hsame.
      unfold dead_of. rewrite !map_map in *. erewrite map_ext, (map_ext _ _ _ (Obligations.faults c)); [exact Hsame|].
      intros [[]]. symmetry. apply value_spot.
      Unshelve. intros f. unfold place, in_plane. simpl. cases; now rewrite value_spot, !value_rename.
    - rewrite holds_at_most, value_rename in Hdepth. lia.
    - destruct (pick env (changing T _)), (most_changes c) as [own|]; try discriminate. intros m [= <-].
      exists own. rewrite holds_at_most, value_rename in Hchanges. split; [reflexivity | lia].
  Qed.

  Theorem table_repairs : repairable.
  Proof.
    intros n faults Hn Hplacement. destruct (label_onto n Hn) as [address Haddress].
    assert (Hnodes : forall v, In v faults -> ball n (address v) /\ label n (address v) = v)
      by (intros v Hv; now apply Haddress, Hplacement).
    pose proof (table_selects n (map address faults)) as H. cbv zeta in H. destruct select as [tree edges].
    rewrite map_map, (map_ext_in _ (fun v => v)), map_id in H by apply Hnodes.
    destruct H as (parent & ? & _); eauto. apply Forall_map, Forall_forall, Hnodes.
  Qed.
End Table.

(** For a given table, [faithful] is arithmetic on the size. *)
Ltac show_faithful :=
  split; [repeat apply Forall_cons; try apply Forall_nil; vm_compute; tauto|];
  let n := fresh "n" in intros n rest; unfold_size n;
  cbv zeta; unfold fault_counts; rewrite !Forall_cons_iff, Forall_nil_iff;
  cbv - [Z.add Z.sub Z.mul Z.opp Z.div Z.modulo Z.min Z.max Z.abs Z.sgn Z.of_N Z.to_N
         Z.le Z.leb Z.ltb Z.geb Z.gtb Z.eqb];
  intros; repeat split; cases; try reflexivity;
  repeat match goal with |- Some _ = _ => f_equal | |- _ :: _ = _ => f_equal end;
  zify; Z.div_mod_to_equations; lia.
