"""The linear program of the greatest sum on HiGHS, called directly. Its vertices are whole."""

import highspy
import numpy as np

from comparison.contenders import Bundles, Job, bundles_of


def utilitarian(job: Job) -> Bundles:
    values = np.array(job.values, dtype=float)
    agents, objects = np.nonzero(job.allowed())
    program, pairs = highspy.HighsLp(), len(agents)
    program.num_col_, program.num_row_ = pairs, sum(values.shape)
    program.col_cost_ = -values[agents, objects]
    program.col_lower_, program.col_upper_ = np.zeros(pairs), np.ones(pairs)
    program.row_lower_ = np.array(job.min_objects + job.min_owners, dtype=float)
    program.row_upper_ = np.array(job.max_objects + job.max_owners, dtype=float)
    program.a_matrix_.start_ = np.arange(0, 2 * pairs + 1, 2)
    program.a_matrix_.index_ = np.column_stack([agents, len(values) + objects]).ravel()
    program.a_matrix_.value_ = np.ones(2 * pairs)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(program)
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(status)
    held = np.array(solver.getSolution().col_value) > 0.5
    return bundles_of(job, agents[held], objects[held])
