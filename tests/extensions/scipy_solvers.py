import numpy as np
from scipy import integrate, linalg, optimize, sparse, spatial, stats

print(np.round(optimize.minimize(optimize.rosen, [1.3, 0.7], method="L-BFGS-B").x, 3))
print(round(integrate.quad(np.sin, 0, np.pi)[0], 6), np.round(linalg.solve([[3, 1], [1, 2]], [9, 8]), 6))
print((sparse.eye(3, format="csr") @ np.arange(3)).tolist(), spatial.KDTree([[0, 0], [2, 2]]).query([2, 1])[1])
print(round(stats.ttest_ind([1, 2, 3], [2, 4, 6]).pvalue, 4), optimize.linprog([-1], A_ub=[[1]], b_ub=[4]).x)
