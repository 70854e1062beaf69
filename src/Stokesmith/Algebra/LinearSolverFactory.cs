using Stokesmith.Algebra.Sparse;

namespace Stokesmith.Algebra;

/// <summary>Makes the solver for one matrix. Each system is given a factory, so those of one run may be solved differently.</summary>
/// <param name="symmetric">A promise that the matrix equals its transpose.</param>
internal delegate ILinearSolver LinearSolverFactory(SparseMatrix matrix, bool symmetric);
