package scoreboard

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// This file has the claims of sections VI.A to VI.C, which are about the model.

const (
	modelColumn = "model_makespan_ms"
	percent     = 100
)

func nodes(size string) string { return size + " nodes" }

func (e *experiment) figure6Claims() []Claim {
	c := Claim{Statement: "Figure 6: longpath has the lowest model makespan (its lead on the next, ms)"}
	counts := float64(len(e.valuesOf(serversKey)))
	add := func(a, b float64) float64 { return a + b }
	model := func(w where) []float64 { return e.sample(modelColumn, w) }
	for _, size := range e.valuesOf(nodesKey) {
		lead, _ := leadOverNext(func(method string) []float64 {
			sums := e.overServers(add, model, where{nodesKey: size, methodKey: method})
			return lists.Map(sums, func(sum float64) float64 { return sum / counts })
		})
		c.add(above(nodes(size), "above 0", lead, 0))
	}
	return []Claim{c}
}

// A table2Column is the paper's figures for one size of network.
type table2Column struct {
	size    string
	floorMs float64
	servers map[string]float64 // that each method needs to reach the floor
}

func papersTable2() []table2Column {
	column := func(size string, floorMs float64, needed ...float64) table2Column {
		c := table2Column{size: size, floorMs: floorMs, servers: map[string]float64{}}
		for i, method := range append(rivals(), "longpath") {
			c.servers[method] = needed[i]
		}
		return c
	}
	return []table2Column{
		column("100", 113.81, 18, 13, 22, 11),
		column("200", 111.78, 48, 38, 49, 12),
		column("500", 120.92, 107, 84, 43, 16),
		column("1000", 117.46, 242, 102, 134, 22),
	}
}

func (e *experiment) table2Claims() []Claim {
	fewest := Claim{Statement: "Table 2: longpath reaches the floor with the fewest servers (and the next)"}
	floor := Claim{Statement: "Table 2: the floor, ms, which holds if within the range of our networks"}
	each := Claim{Statement: "Table 2: the servers needed, by nodes and method, likewise", IsDetail: true}
	for _, paper := range papersTable2() {
		needed := func(method string) []float64 {
			return e.sample("servers_to_floor", where{nodesKey: paper.size, methodKey: method})
		}
		papersNext := slices.Min(lists.Map(rivals(), func(rival string) float64 { return paper.servers[rival] }))
		if lead, next := leadOverNext(needed); lead != nil {
			papers := fmt.Sprintf("%v (%v)", paper.servers["longpath"], papersNext)
			c := judged(nodes(paper.size), papers, needed("longpath"), lead)
			c.Aside = fmt.Sprintf(" (%.0f)", interval.Of(needed(next)).Mean)
			fewest.add(c)
		}
		floorsMs := e.sample("floor_ms", where{nodesKey: paper.size, methodKey: "longpath"})
		floor.add(among(nodes(paper.size), paper.floorMs, floorsMs))
		for _, method := range append(rivals(), "longpath") {
			each.add(among(paper.size+" "+method, paper.servers[method], needed(method)))
		}
	}
	return []Claim{fewest, floor, each, e.optimumOutOfReach()}
}

func (e *experiment) figure7Claims() []Claim {
	const makespanFactor, serversFactor = 2.3, 5.5
	byLongpath := where{methodKey: "longpath"}
	c := Claim{Statement: "Figure 7: longpath is within a factor of the LP bound"}
	c.add(atMost("on makespan", units.Format(makespanFactor), e.largest("model_over_lp", byLongpath), makespanFactor))
	c.add(atMost("on servers", units.Format(serversFactor), e.largest("useful_over_lp", byLongpath), serversFactor))
	return []Claim{c}
}

func (e *experiment) optimumOutOfReach() Claim {
	c := Claim{Statement: "Section I: the optimum is out of reach from 100 nodes (networks solved, %)"}
	sizes := e.valuesOf(nodesKey)
	if len(sizes) == 0 {
		return c
	}
	size := sizes[len(sizes)-1]
	if count, err := strconv.Atoi(size); err != nil || count < 100 {
		return c
	}
	optimal := where{nodesKey: size, methodKey: "optimal"}
	solvedPct := func(servers, ms float64) float64 {
		switch {
		case math.IsNaN(servers): // the run is missing
			return servers
		case math.IsNaN(ms):
			return 0
		}
		return percent
	}
	solved := lists.Combine(e.sample("servers", optimal), e.sample(modelColumn, optimal), solvedPct)
	c.add(atMost(nodes(size), "0", solved, 0))
	return c
}

// papersGapsPct has the largest gap between longpath and the optimum in its Table 3, by size.
func papersGapsPct() map[string]float64 {
	gap := func(longpathMs, optimumMs float64) float64 { return percent * (longpathMs/optimumMs - 1) }
	return map[string]float64{"25": 0, "30": 0, "40": gap(127.44, 123.31), "50": gap(144.43, 141.41)}
}

func tenths(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) }

func (e *experiment) largestGapsPct(size string) []float64 {
	ratios := e.largest("model_over_optimal", where{nodesKey: size, methodKey: "longpath"})
	return lists.Map(ratios, func(ratio float64) float64 { return percent * (ratio - 1) })
}

func (e *experiment) table3Claims() []Claim {
	paper := papersGapsPct()
	mostPct := paper["40"]
	const statement = "Table 3: longpath is within %.2f%% of the optimum (a network's largest gap, %%)"
	near := Claim{Statement: fmt.Sprintf(statement, mostPct)}
	for _, size := range slices.Sorted(maps.Keys(paper)) {
		gapsPct := e.largestGapsPct(size)
		c := atMost(nodes(size), tenths(paper[size]), gapsPct, mostPct)
		if known := slices.DeleteFunc(gapsPct, math.IsNaN); len(known) > 0 {
			c.Aside = " (at worst " + tenths(slices.Max(known)) + ")"
		}
		near.add(c)
	}
	grows := Claim{Statement: "Table 3: that gap grows with the network (points of %)"}
	growthPct := interval.Differences(e.largestGapsPct("50"), e.largestGapsPct("25"))
	grows.add(above("25 to 50 nodes", tenths(paper["50"]-paper["25"]), growthPct, 0))
	return []Claim{near, grows}
}

func (e *experiment) figure8Claims() []Claim {
	const roundingPct = 1e-9 // as the two add up one path in different orders
	c := Claim{Statement: "Figure 8: the optimum beats longpath at some number of servers (largest gap, %)"}
	gapsPct := func(w where) []float64 {
		longpath := e.sample(modelColumn, w.and(methodKey, "longpath"))
		optimum := e.sample(modelColumn, w.and(methodKey, "optimal"))
		return lists.Combine(longpath, optimum, func(a, b float64) float64 { return percent * (a/b - 1) })
	}
	for _, size := range []string{"40", "50"} {
		largest := e.overServers(math.Max, gapsPct, where{nodesKey: size})
		c.add(above(nodes(size), tenths(papersGapsPct()[size]), largest, roundingPct))
	}
	return []Claim{c}
}
