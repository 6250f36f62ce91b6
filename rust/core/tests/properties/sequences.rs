//! The sequence algorithms against the definition of a sincere pick.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::common::{allocated, allocations, config, dominates, instance, rows, utilities};
use fairpick_core::Owners;
use fairpick_core::sequences::{
    BatchSequencer, Outcomes, SequenceClass, Sequences, after_cycle, generates, pick,
    picks_in_class, sequence, trading_cycle,
};
use proptest::prelude::*;

const NOBODY: usize = usize::MAX;

fn tops(row: &[i64], owners: &[usize]) -> Vec<usize> {
    let left = || (0..row.len()).filter(|&object| owners[object] == NOBODY);
    left().filter(|&object| left().all(|other| row[other] <= row[object])).collect()
}

fn outcomes(rows: &[Vec<i64>], turns: &[usize]) -> BTreeSet<Owners> {
    let mut states = BTreeSet::from([vec![NOBODY; turns.len()]]);
    for &agent in turns {
        let taking = |state: &Owners| {
            let with = |object| [&state[..object], &[agent], &state[object + 1..]].concat();
            tops(&rows[agent], state).into_iter().map(with).collect::<Vec<_>>()
        };
        states = states.iter().flat_map(taking).collect();
    }
    states
}

fn are_sincere(rows: &[Vec<i64>], owners: &[usize], picks: &[usize]) -> bool {
    let mut state = vec![NOBODY; owners.len()];
    picks.len() == owners.len()
        && picks.iter().all(|&object| {
            let sincere = tops(&rows[owners[object]], &state).contains(&object);
            state[object] = owners[object];
            sincere
        })
}

fn is_in(class: SequenceClass, turns: &[usize], agents: usize) -> bool {
    let rounds: Vec<&[usize]> = turns.chunks(agents).collect();
    let each_once = |round: &&[usize]| BTreeSet::from_iter(*round).len() == round.len();
    let follows = |pair: &[&[usize]]| match class {
        SequenceClass::StrictAlternation => pair[0].starts_with(pair[1]),
        SequenceClass::BalancedAlternation => {
            pair[0].iter().rev().zip(pair[1]).all(|(a, b)| a == b)
        }
        _ => true,
    };
    rounds.iter().all(each_once) && rounds.windows(2).all(follows)
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn outcomes_come_once_each((rows, turns) in allocated(4, 9)) {
        let mut listed: Vec<_> = Outcomes::new(Arc::new(instance(&rows)), turns.clone()).collect();
        listed.sort();
        prop_assert_eq!(listed, Vec::from_iter(outcomes(&rows, &turns)));
    }

    #[test]
    fn a_pick_takes_the_first_top_object((rows, turns) in allocated(3, 80)) {
        let mut state = vec![NOBODY; turns.len()];
        for (object, &agent) in pick(&instance(&rows), &turns).into_iter().zip(&turns) {
            prop_assert_eq!(object, tops(&rows[agent], &state)[0]);
            state[object] = agent;
        }
    }

    #[test]
    fn both_answers_of_algorithm_2_carry_proof((rows, owners) in allocated(4, 20)) {
        let instance = instance(&rows);
        let found = sequence(&instance, &owners);
        let mut verdicts = Vec::new();
        BatchSequencer::new(&instance).extend(&owners, &mut verdicts).unwrap();
        prop_assert_eq!(verdicts, [found.is_ok()]);
        match found {
            Ok(picks) => prop_assert!(are_sincere(&rows, &owners, &picks)),
            Err(frustrating) => {
                let better = after_cycle(&owners, &trading_cycle(&instance, &owners, &frustrating));
                prop_assert!(dominates(&utilities(&rows, &better), &utilities(&rows, &owners)));
            }
        }
    }

    #[test]
    fn an_allocation_has_exactly_its_sequences((rows, turns) in allocated(3, 5)) {
        let owners = outcomes(&rows, &turns).pop_last().unwrap();
        let gives = |turns: &Vec<usize>| outcomes(&rows, turns).contains(&owners);
        let expected = BTreeSet::from_iter(allocations(&rows).filter(gives));
        let instance = Arc::new(instance(&rows));
        for turns in allocations(&rows) {
            let picks = generates(&instance, &turns, &owners);
            prop_assert_eq!(picks.is_some(), expected.contains(&turns));
            prop_assert!(picks.is_none_or(|picks| are_sincere(&rows, &owners, &picks)));
        }
        prop_assert!(Sequences::new(instance, &owners).eq(expected));
    }

    #[test]
    fn a_class_of_rounds_gives_exactly_its_outcomes(rows in rows(3, 7)) {
        let (instance, budget) = (instance(&rows), fairpick_core::Budget::unlimited());
        for class in [
            SequenceClass::RecursivelyBalanced,
            SequenceClass::StrictAlternation,
            SequenceClass::BalancedAlternation,
        ] {
            let members = allocations(&rows).filter(|turns| is_in(class, turns, rows.len()));
            let reached = BTreeSet::from_iter(members.flat_map(|turns| outcomes(&rows, &turns)));
            for owners in allocations(&rows) {
                let picks = picks_in_class(&instance, &owners, class, &budget).unwrap();
                prop_assert_eq!(picks.is_some(), reached.contains(&owners));
                if let Some(picks) = picks {
                    let turns: Vec<usize> = picks.iter().map(|&object| owners[object]).collect();
                    prop_assert!(is_in(class, &turns, rows.len()));
                    prop_assert!(are_sincere(&rows, &owners, &picks));
                }
            }
        }
    }
}
