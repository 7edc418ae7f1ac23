package predict

import "math"

// A grid is the times at which curves are known. It starts at 0, and each cell is wider than the last by one factor,
// so that one grid serves a body of milliseconds and a tail of minutes. Cell i ends at time i.
type grid []float64

// A curve has a value at each time of a grid, and is straight in between.
type curve []float64

// newGrid has cells of about one width up to evenUntilMs.
func newGrid(evenUntilMs, horizonMs, growth float64) grid {
	span := math.Log1p(horizonMs / evenUntilMs)
	cells := int(math.Ceil(span / growth))
	g := make(grid, cells+1)
	for i := range g {
		g[i] = evenUntilMs * math.Expm1(float64(i)*growth)
	}
	return g
}

func (g grid) last() int { return len(g) - 1 }

func (g grid) middleMs(cell int) float64 { return (g[cell-1] + g[cell]) / 2 }

func (g grid) widthMs(cell int) float64 { return g[cell] - g[cell-1] }

// area is the integral of a curve. For the chance that a time is still to come, that is the time's mean.
func (g grid) area(c curve) float64 {
	sum := 0.0
	for i := 1; i < len(g); i++ {
		sum += g.widthMs(i) * (c[i-1] + c[i]) / 2
	}
	return sum
}

// fallsTo returns the first time at which a falling curve is down to a level, or the horizon.
func (g grid) fallsTo(c curve, level float64) float64 {
	if c[0] <= level {
		return 0
	}
	for i := 1; i < len(g); i++ {
		if c[i] <= level {
			return g[i-1] + g.widthMs(i)*(c[i-1]-level)/(c[i-1]-c[i])
		}
	}
	return g[g.last()]
}

// A point is a time on a grid: so far into a cell.
type point struct {
	cell  int
	share float64
}

// shareOf is the part that the value at time i has in the value at the point, which must not be after it.
func (p point) shareOf(i int) float64 {
	if p.cell == i {
		return p.share
	}
	return 0
}

func (c curve) at(p point) float64 {
	start := c[p.cell-1]
	return start + p.share*(c[p.cell]-start)
}

func (c curve) final() float64 { return c[len(c)-1] }

func (c curve) fill(value float64) {
	for i := range c {
		c[i] = value
	}
}

// A cursor finds times on a grid, and is quick when each is near the one before.
type cursor struct {
	grid grid
	cell int
}

func (g grid) cursor() cursor { return cursor{grid: g, cell: 1} }

// seek takes a time outside the grid for the nearer end.
func (c *cursor) seek(ms float64) point {
	g := c.grid
	cell := c.cell
	for cell < g.last() && g[cell] < ms {
		cell++
	}
	for cell > 1 && g[cell-1] >= ms {
		cell--
	}
	c.cell = cell
	return point{cell: cell, share: clamp((ms - g[cell-1]) / g.widthMs(cell))}
}

// clamp keeps a chance within 0 and 1, which rounding and interpolation can take it beyond. It takes 0/0 for 0.
func clamp(chance float64) float64 {
	switch {
	case chance > 1:
		return 1
	case chance > 0:
		return chance
	}
	return 0
}

// atLeast is max without its care for NaNs and signed zeros, which the inner loops would pay for.
func atLeast(value, floor float64) float64 {
	if value > floor {
		return value
	}
	return floor
}
