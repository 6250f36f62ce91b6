//! `_native.ceei`: the exact side of the search for prices, around a solver that Python calls.

use fairpick_core::criteria::ceei::{Bundle, Evidence, PriceSearch, Rows};
use fairpick_core::{Decided, Owners, Weight};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::{Verdict, verdict};
use crate::instance::Instance;
use crate::running::run;

/// Converts evidence of either width, once the GIL is held.
type Proof = Box<dyn Fn(Python) -> PyResult<Verdict> + Send + Sync>;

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
        search: &mut PriceSearch<W>,
        rows: &mut Rows,
        objects: usize,
    ) -> Decided<Option<Evidence<W>>> {
        match self {
            Self::Start { settle } => match search.screen()? {
                None if *settle => search.settle(rows),
                None => search.seed(rows).map(|()| None),
                screened => Ok(screened),
            },
            Self::Consider { prices, multipliers } => {
                let prices = prices.split_off(..objects).expect("a price per object");
                let multipliers = multipliers.split_off(..rows.len()).expect("one per row");
                search.consider(rows, prices, multipliers)
            }
            Self::Confirm { prices, bundles, multipliers } => {
                match search.confirm_multipliers(bundles.to_vec(), multipliers)? {
                    None => search.confirm_prices(prices),
                    refuted => Ok(refuted),
                }
            }
        }
    }
}

/// The search for prices, for several allocations of one instance side by side.
#[pyclass(module = "fairpick._native.ceei")]
struct PriceSearches {
    instance: Py<Instance>,
    entitlements: Vec<u64>,
    cases: Vec<Case>,
}

type Positions<'py> = Bound<'py, PyArray1<usize>>;

impl PriceSearches {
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
                    let mut search = PriceSearch::new(core, &case.owners, budget).with_entitlements(&self.entitlements);
                    let evidence = step.take(&mut search, &mut case.rows, core.objects())?;
                    let simplest = evidence.map(|evidence| search.simplify(evidence));
                    simplest.map(|e| Box::new(move |py: Python| verdict(py, e.clone())) as Proof)
                });
                progress |= case.proof.is_some() || case.rows.found() > found;
            }
            Ok(progress)
        })
    }
}

#[pymethods]
impl PriceSearches {
    #[new]
    fn new(instance: Py<Instance>, entitlements: Vec<u64>, candidates: Vec<Owners>) -> Self {
        let case = |owners| Case { owners, rows: Rows::default(), proof: None };
        Self { instance, entitlements, cases: candidates.into_iter().map(case).collect() }
    }

    fn verdicts(&self, py: Python) -> PyResult<Vec<Verdict>> {
        let open = || verdict(py, Evidence::<i64>::Undecided);
        self.cases
            .iter()
            .map(|case| case.proof.as_ref().map_or_else(open, |proof| proof(py)))
            .collect()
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
    module.add_class::<PriceSearches>()
}
