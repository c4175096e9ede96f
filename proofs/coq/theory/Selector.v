(** A table as data, its selector as a function, and what its dispatch must show. *)

Require Import Linear Statement Plane Network Comb Forest Obligations Embedding.

(** * Where the faults are *)

(** Place 2i is ray i, and place 2i + 1 is sector i. A fault there is u d_i + v d_(i+1). *)
Notation located A := (Z * A * A)%type.

Definition locate (p : point) : located Z :=
  let i := sector_of p in let (u, v) := axes i p in (if v =? 0 then 2 * i else 2 * i + 1, u, v).

Definition precedes (a b : located Z) :=
  let '(p, u, v) := a in let '(q, u', v') := b in
  (p <? q) || (p =? q) && ((u <? u') || (u =? u') && (v <? v')).

Fixpoint insert (a : located Z) (sorted : list (located Z)) :=
  match sorted with
  | b :: rest => if precedes a b then a :: sorted else b :: insert a rest
  | [] => [a]
  end.

Definition sort := fold_right insert [].

(** * Tables *)

(** Use case number [which], under a turn, with these unknowns for its own. *)
Record attempt := Attempt { which : N; turns : Z; names : list nat }.

(** What to do with faults in these places. Each quotient is one more unknown. *)
Record dispatch := Dispatch {
  places : list Z;
  quotients : list (linear * positive);
  attempts : choice (option attempt)
}.

(** The unknowns are [width] numbers that depend on the size alone, then u - 1 and v - 1 for each
    fault in order, and then the quotients. *)
Record table := Table {
  width : nat;
  sized : size -> list N;
  extent : list linear;
  given : formula;
  trees : list (list Z);
  deepest : nat -> choice linear;
  changing : nat -> choice (option linear);
  all_cases : list case;
  dispatches : list dispatch
}.

Fixpoint divide (quotients : list (linear * positive)) (env : list N) :=
  match quotients with
  | [] => env
  | (a, d) :: rest => divide rest (env ++ [Z.to_N (value env a / Zpos d)])
  end.

Definition coordinates_of (a : located Z) := let '(_, u, v) := a in [Z.to_N (u - 1); Z.to_N (v - 1)].
Definition place_of {A} (a : located A) := fst (fst a).

Section Table.
  Variable T : table.

  Definition dispatch_for (signature : list Z) : dispatch :=
    match find (fun d => if list_eq_dec Z.eq_dec (places d) signature then true else false) (dispatches T) with
    | Some d => d
    | None => Dispatch signature [] (Take None)
    end.

  Definition case_for (a : attempt) := nth_error (all_cases T) (N.to_nat (which a)).

  Definition plan (c : case) (t : Z) (env : list N) : list Z * list (point * point) :=
    (turn_tree t (tree c),
     map (fun l : link => (place t (vertex_value env (outside l)), place t (vertex_value env (entry l))))
         (taken env (steps c))).

  (** The tree and the new edges, as (outside, entry), for faults at these points of the ball. *)
  Definition select (n : size) (points : list point) : list Z * list (point * point) :=
    let sorted := sort (map locate points) in
    let d := dispatch_for (map place_of sorted) in
    let env := divide (quotients d) (sized T n ++ flat_map coordinates_of sorted) in
    match pick env (attempts d) with
    | Some a => match case_for a with Some c => plan c (turns a) (look_up (names a) env) | None => ([], []) end
    | None => ([], [])
    end.

  (** * The obligation of one signature *)

  Fixpoint unknown_faults (first : nat) (signature : list Z) : list (located linear) :=
    match signature with
    | [] => []
    | p :: rest =>
        (p, offset 1 (unknown first), if p mod 2 =? 0 then number 0 else offset 1 (unknown (S first)))
        :: unknown_faults (2 + first) rest
    end.

  Definition precedes' (a b : located linear) :=
    let '(p, u, v) := a in let '(q, u', v') := b in
    if p =? q then offset 1 u <=' u' \/' u =' u' /\' offset 1 v <=' v' else truth (p <? q).

  Fixpoint sorted_in_ball (faults : list (located linear)) :=
    match faults with
    | [] => Yes
    | (p, u, v) as a :: rest =>
        ball' (extent T) (p / 2) u v /\' match rest with b :: _ => precedes' a b | [] => Yes end /\'
        sorted_in_ball rest
    end.

  Fixpoint divided (first : nat) (quotients : list (linear * positive)) :=
    match quotients with
    | [] => Yes
    | (a, d) :: rest =>
        let multiple := times (Zpos d) (unknown first) in
        (if never_negative a && (length (slopes a) <=? first)%nat
         then multiple <=' a /\' a <=' offset (Zpos d - 1) multiple else Yes) /\'
        divided (S first) rest
    end.

  Definition same_points (ps qs : list point') :=
    every (fun p => some (same_point p) qs) ps /\' every (fun q => some (same_point q) ps) qs.

  Definition applies (faults : list (located linear)) (a : attempt) (c : case) :=
    let own := rename (names a) in
    let count := length faults in
    truth (symmetric (turns a)) /\'
    truth (if in_dec (list_eq_dec Z.eq_dec) (turn_tree (turns a) (tree c)) (trees T) then true else false) /\'
    every (fun e => own e =' e) (extent T) /\'
    same_points (map (fun '(p, u, v) => spot' (p / 2) u v) faults)
                (map (fun f => in_plane (fun i => spot' (i + turns a)) (map_position own f)) (Obligations.faults c)) /\'
    map_formula own (guard c) /\'
    picked (fun bound => own (depth c) <=' bound) (deepest T count) /\'
    picked (fun bound => match bound, most_changes c with
                         | None, _ => Yes
                         | Some bound, Some m => own m <=' bound
                         | Some _, None => No
                         end) (changing T count).

  Definition dispatched (signature : list Z) :=
    let d := dispatch_for signature in
    let faults := unknown_faults (width T) signature in
    given T /\' sorted_in_ball faults /\' divided (width T + 2 * length signature) (quotients d) ->'
    picked (fun a => match a with
                     | Some a => match case_for a with Some c => applies faults a c | None => No end
                     | None => No
                     end) (attempts d).

  (** The bounds of the table's data are those of the statement. *)
  Definition faithful :=
    Forall allowed (trees T) /\
    forall n rest, admissible n ->
      let env := sized T n ++ rest in
      length (sized T n) = width T /\ map (value env) (extent T) = parameters n /\ holds env (given T) = true /\
      Forall (fun count =>
                value env (pick env (deepest T count)) = depth_bound n count /\
                option_map (value env) (pick env (changing T count)) = change_bound n count) fault_counts.
End Table.

(** Every rising list of [count] places from [least] on. *)
Fixpoint rising (count : nat) (least : Z) : list (list Z) :=
  match count with
  | O => [[]]
  | S count => flat_map (fun p => map (cons p) (rising count p)) (filter (Z.leb least) (range (2 * degree)))
  end.

Definition signatures := flat_map (fun count => rising count 0) fault_counts.
