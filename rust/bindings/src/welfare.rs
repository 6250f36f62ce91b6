//! `_native.welfare`: Nash welfare and leximin under terms that can be met.

use fairpick_core::rules::under_terms::{
    self, Efficiency, EnvyLimit, Fairness, Heuristics, Measure, Wanted, Welfare,
};
use fairpick_core::{Assignment, Budget, Decided, Stopped};
use num_rational::BigRational;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::flow::{Number, rationals};
use crate::problem::Problem;
use crate::running;

/// "envy-free", "ef1" or `None`; and each agent's least utility, or no list at all.
type Level = (Option<String>, Vec<i128>);

fn fairness((envy, shares): Level) -> PyResult<Fairness> {
    let envy = match envy.as_deref() {
        None => EnvyLimit::Any,
        Some("ef1") => EnvyLimit::UpToOne,
        Some("envy-free") => EnvyLimit::Free,
        Some(_) => return Err(PyValueError::new_err("unknown limit on envy")),
    };
    Ok(Fairness { envy, shares })
}

/// The searches for one problem's "nash" or "leximin" welfare.
#[pyclass(frozen, module = "fairpick._native.welfare")]
struct Optimiser {
    problem: Py<Problem>,
    measure: Measure,
    units: Vec<BigRational>,
}

impl Optimiser {
    fn welfare(&self) -> Welfare<'_> {
        Welfare::new(&self.problem.get().0, self.measure, &self.units)
    }

    fn run<T: Send>(
        &self,
        py: Python,
        seconds: f64,
        work: impl FnOnce(&Welfare, &Budget) -> Decided<T> + Send,
    ) -> PyResult<T> {
        running::run(py, seconds, |budget| work(&self.welfare(), budget))
    }
}

#[pymethods]
impl Optimiser {
    #[new]
    fn new(problem: Py<Problem>, measure: &str, units: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        let measure = match measure {
            "nash" if !problem.get().0.has_chores() => Measure::Nash,
            "leximin" => Measure::Leximin,
            _ => return Err(PyValueError::new_err("no such measure for these weights")),
        };
        Ok(Self { problem, measure, units: rationals(&units)? })
    }

    /// -1, 0 or 1, as the first has less welfare than the second, as much, or more.
    fn compare(&self, first: Assignment, second: Assignment) -> i8 {
        let problem = &self.problem.get().0;
        self.welfare().compare(&problem.utilities(&first), &problem.utilities(&second)) as i8
    }

    /// Bundles of great welfare, by local search.
    fn guess(&self, py: Python, seconds: f64) -> PyResult<Assignment> {
        self.run(py, seconds, |welfare, budget| Heuristics::new(welfare).first_guess(budget))
    }

    /// These bundles, or better ones that local search finds from other starts.
    fn restart(&self, py: Python, bundles: Assignment, seconds: f64) -> PyResult<Assignment> {
        self.run(py, seconds, |welfare, budget| Heuristics::restarted(welfare, bundles, budget))
    }

    /// Ever fairer bundles, each with multipliers, and whether their sum by those is the greatest.
    fn fair_by_weights(
        &self,
        py: Python,
        seconds: f64,
    ) -> PyResult<Vec<(Assignment, Vec<Number>, bool)>> {
        let found = self.run(py, seconds, under_terms::fair_by_weights)?.into_iter();
        let numbers = |multipliers: Vec<_>| multipliers.into_iter().map(Number).collect();
        Ok(found.map(|one| (one.assignment, numbers(one.multipliers), one.is_greatest)).collect())
    }

    /// Bundles near these that reach the level, if local search finds any.
    fn repair(
        &self,
        py: Python,
        bundles: Assignment,
        level: Level,
        seconds: f64,
    ) -> PyResult<Option<Assignment>> {
        let fairness = fairness(level)?;
        self.run(py, seconds, |welfare, budget| {
            Ok(Heuristics::new(welfare).repair(bundles, &fairness, budget).ok())
        })
    }

    /// The best bundles found of those that are wanted, whether that is proven, and else any bound.
    #[pyo3(signature = (start, level, seconds, *, efficiency=None, test=None, any_one=false))]
    #[expect(clippy::too_many_arguments)]
    fn optimise(
        &self,
        py: Python,
        start: Option<Assignment>,
        level: Level,
        seconds: f64,
        efficiency: Option<&str>,
        test: Option<Py<PyAny>>,
        any_one: bool,
    ) -> PyResult<(Option<Assignment>, bool, Option<Number>)> {
        let efficiency = match efficiency {
            None => Efficiency::Any,
            Some("swap-optimal") => Efficiency::SwapOptimal,
            Some("pareto-optimal") => Efficiency::ParetoOptimal,
            Some(_) => return Err(PyValueError::new_err("unknown efficiency")),
        };
        let fairness = fairness(level)?;
        let (outcome, failure) = self.run(py, seconds, |welfare, budget| {
            let failure = std::cell::Cell::new(None);
            let ask = |bundles: &Assignment| {
                let Some(test) = &test else { return Ok(Some(true)) };
                Python::attach(|py| test.call1(py, (bundles,))?.extract(py)).map_err(|error| {
                    failure.set(Some(error));
                    Stopped::Time
                })
            };
            let wanted = Wanted { fairness, efficiency, test: Some(&ask), any_one };
            Ok((under_terms::optimise(welfare, &wanted, start, budget), failure.take()))
        })?;
        failure.map_or(Ok((outcome.best, outcome.proven, outcome.bound.map(Number))), Err)
    }

    /// The same utilities, with copies that are worth 0 dropped or spread as far as the level allows.
    fn tidy(&self, py: Python, bundles: Assignment, level: Level) -> PyResult<Assignment> {
        let (problem, fairness) = (&self.problem.get().0, fairness(level)?);
        running::run(py, f64::INFINITY, |budget| {
            under_terms::tidy(problem, bundles, &fairness, &budget.without_deadline())
        })
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Optimiser>()
}
