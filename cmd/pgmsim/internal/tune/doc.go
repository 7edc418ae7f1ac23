// Package tune finds the cheapest point of a sweep that meets some goals, without running all of them to the end.
//
// All points run on the same seeds. The cheapest go first, and a point takes the next stage only while it may still
// meet the goals and be cheaper than the best so far. If the cost is a swept key, points that cost more are never
// run.
//
//	stage                  seeds          work  margin for a goal  for the cost
//	short                  3              1/64  10%                1%
//	longer                 3 to 5         1/16  5%                 1%
//	full length            1                    50%                10%
//	full length            3, 6, 12, ...        5%                 1%
//	the sweep's own runs   repeat         all   none               none
//
// A short run has at least 64 packets and four groups of parity. Where that makes the first stage costly, one short
// run comes before it, with the margins of a single seed. Runs are not shortened under a window scheme, or with a
// traffic file, outages, failures, scripted drops, or members that come and go. Those spaces save less.
//
//   - A point misses a goal if its mean is beyond the bound by two standard errors and the margin. Once a point has
//     had all stages, the amount by which a stage overstated its figure is allowed to all, which can bring points
//     back.
//   - A short run never passes a point, because it hides backlogs, small windows and rare losses. After its first
//     full run, a point gets the seed that last ruled another out, as similar points tend to lose the same packet.
//   - A short run never fails a point on a lower bound. Its losses count as they are and are not scaled up, as they
//     may belong to the end of a run. Its inf counts only if that many losses would make a full run's inf too.
//   - A point costs too much if, seed by seed and with two standard errors and the margin in its favour, it cannot
//     undercut the best by 1% or by the half-width of the best's interval, whichever is more. One that seems over 1%
//     cheaper always goes on.
//
// The winner has met the goals in the sweep's own runs. It then runs on repeat repetitions that no point has had, at
// least 5 and at most 20, and on as many again if an interval includes its bound or a goal is to lose nothing. These
// draw new trees if the config's do. If the means miss a goal, the race goes on to the next best. An interval that
// still includes its bound is marked within noise.
package tune
