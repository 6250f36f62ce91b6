//! `_native.ceei`: the exact side of the search for prices, around a solver that Python calls.

use fairpick_core::criteria::ceei::{Bundle, Evidence, Market, Rows};
use fairpick_core::{Decided, Owners, Weight};
use num_bigint::BigInt;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::instance::{Instance, widened};
use crate::running::run;

/// An agent, a bundle that she prefers to her own, and its multiplier.
type Multiplied = (usize, Vec<usize>, BigInt);

/// Evidence for weights of either width; its first field names its kind.
#[derive(Clone, IntoPyObject)]
enum Proof {
    Prices((&'static str, Vec<(i128, i128)>)),
    Envy((&'static str,)),
    Trade((&'static str, Owners)),
    Multipliers((&'static str, Vec<Multiplied>, Vec<BigInt>)),
}

fn proof<W: Weight>(evidence: Evidence<W>) -> Proof {
    match evidence {
        Evidence::Prices(prices) => {
            let prices = prices.into_iter().map(|(top, bottom)| (widened(top), widened(bottom)));
            Proof::Prices(("prices", prices.collect()))
        }
        Evidence::Envy(_) => Proof::Envy(("envy",)),
        Evidence::Trade(owners) => Proof::Trade(("trade", owners)),
        Evidence::Multipliers(multipliers) => {
            let bundles = multipliers.bundles.into_iter();
            let bundles = bundles.map(|(bundle, times)| (bundle.agent, bundle.objects, times));
            Proof::Multipliers(("multipliers", bundles.collect(), multipliers.budgets))
        }
    }
}

struct Case {
    owners: Owners,
    rows: Rows,
    proof: Option<Proof>,
}

/// What to do with each open case. The numbers are a solver's, for those cases end to end.
enum Step<'a> {
    Start { settle: bool },
    Consider { prices: &'a [f64], multipliers: &'a [f64] },
    Confirm { prices: &'a [f64], bundles: &'a [Bundle], multipliers: &'a [f64] },
}

impl Step<'_> {
    fn take<W: Weight>(
        &mut self,
        market: &mut Market<W>,
        rows: &mut Rows,
        objects: usize,
    ) -> Decided<Option<Evidence<W>>> {
        match self {
            Self::Start { settle } => match market.screen()? {
                None if *settle => market.settle(rows),
                None => market.seed(rows).map(|()| None),
                screened => Ok(screened),
            },
            Self::Consider { prices, multipliers } => {
                let prices = prices.split_off(..objects).expect("a price per object");
                let multipliers = multipliers.split_off(..rows.len()).expect("one per row");
                market.consider(rows, prices, multipliers)
            }
            Self::Confirm { prices, bundles, multipliers } => {
                match market.confirm_multipliers(bundles.to_vec(), multipliers)? {
                    None => market.confirm_prices(prices),
                    refuted => Ok(refuted),
                }
            }
        }
    }
}

/// The search for prices, for several allocations of one instance side by side.
#[pyclass(module = "fairpick._native.ceei")]
struct Inquiry {
    instance: Py<Instance>,
    cases: Vec<Case>,
}

type Positions<'py> = Bound<'py, PyArray1<usize>>;

impl Inquiry {
    fn open(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(|case| case.proof.is_none())
    }

    /// Whether the step settled a case or found a row.
    fn advance(&mut self, py: Python, seconds: f64, mut step: Step) -> PyResult<bool> {
        let (instance, cases) = (self.instance.get(), &mut self.cases);
        run(py, seconds, |budget| {
            let mut progress = false;
            for case in cases.iter_mut().filter(|case| case.proof.is_none()) {
                let found = case.rows.found();
                case.proof = with_core!(instance, core => {
                    let mut market = Market::new(core, &case.owners, budget);
                    let evidence = step.take(&mut market, &mut case.rows, core.objects())?;
                    evidence.map(|evidence| proof(market.simplify(evidence)))
                });
                progress |= case.proof.is_some() || case.rows.found() > found;
            }
            Ok(progress)
        })
    }
}

#[pymethods]
impl Inquiry {
    #[new]
    fn new(instance: Py<Instance>, candidates: Vec<Owners>) -> Self {
        let case = |owners| Case { owners, rows: Rows::default(), proof: None };
        Self { instance, cases: candidates.into_iter().map(case).collect() }
    }

    fn proofs(&self) -> Vec<Option<Proof>> {
        self.cases.iter().map(|case| case.proof.clone()).collect()
    }

    fn open_owners(&self) -> Vec<Owners> {
        self.open().map(|case| case.owners.clone()).collect()
    }

    /// The rows of the open cases as one sparse matrix, and the case that each belongs to.
    fn rows<'py>(
        &self,
        py: Python<'py>,
    ) -> (Bound<'py, PyArray1<f64>>, Positions<'py>, Positions<'py>, Positions<'py>) {
        let (mut signs, mut columns, mut starts, mut cases) = (vec![], vec![], vec![0], vec![]);
        for (position, case) in self.open().enumerate() {
            for row in case.rows.iter() {
                for (object, sign) in row.terms() {
                    signs.push(sign);
                    columns.push(position * case.owners.len() + object);
                }
                starts.push(signs.len());
                cases.push(position);
            }
        }
        let [columns, starts, cases] = [columns, starts, cases].map(|all| all.into_pyarray(py));
        (signs.into_pyarray(py), columns, starts, cases)
    }

    fn start(&mut self, py: Python, settle: bool, seconds: f64) -> PyResult<bool> {
        self.advance(py, seconds, Step::Start { settle })
    }

    fn consider(
        &mut self,
        py: Python,
        prices: Vec<f64>,
        multipliers: Vec<f64>,
        seconds: f64,
    ) -> PyResult<bool> {
        self.advance(py, seconds, Step::Consider { prices: &prices, multipliers: &multipliers })
    }

    /// For a solution over bundles of the caller's own.
    fn confirm(
        &mut self,
        py: Python,
        prices: Vec<f64>,
        bundles: Vec<(usize, Vec<usize>, f64)>,
        seconds: f64,
    ) -> PyResult<bool> {
        let (bundles, multipliers): (Vec<_>, Vec<_>) = (bundles.into_iter())
            .map(|(agent, objects, multiplier)| (Bundle { agent, objects }, multiplier))
            .unzip();
        let step = Step::Confirm { prices: &prices, bundles: &bundles, multipliers: &multipliers };
        self.advance(py, seconds, step)
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Inquiry>()
}
