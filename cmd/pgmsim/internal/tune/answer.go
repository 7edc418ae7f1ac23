package tune

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
	"pgmsim/internal/rareloss"
	"pgmsim/internal/record"
)

// An Answer is the cheapest point that meets the goals, or else the nearest.
type Answer struct {
	Met      bool              `json:"met"`
	Settings map[string]string `json:"settings"` // by swept key
	Keys     []string          `json:"-"`        // in the order of the sweep

	// Servers start with the sender. If they vary from run to run, these are the first repetition's.
	Servers     []Server `json:"servers,omitempty"`
	ServersVary bool     `json:"servers_vary,omitempty"`

	// The figures are means over these runs, which are on fresh seeds unless the point failed before that.
	Runs       int      `json:"runs"`
	FreshSeeds bool     `json:"fresh_seeds"`
	Goals      []Goal   `json:"goals"`
	Minimized  Figure   `json:"minimized"`
	Lost       *Figure  `json:"lost,omitempty"` // app_lost, whatever the goals are
	Obstacles  []string `json:"obstacles,omitempty"`
	Verdicts   []string `json:"verdicts,omitempty"`
	Sockets    *Sockets `json:"sockets,omitempty"`
	Warnings   []string `json:"warnings,omitempty"`

	// Forecast comes with a goal to lose nothing. Safer is then the cheapest point that meets the goals and is
	// predicted to lose less than once a year, if this one is not and there is such a point.
	Forecast *Forecast `json:"forecast,omitempty"`
	Safer    *Answer   `json:"safer,omitempty"`

	Points           int   `json:"points"`
	Unconfirmed      int   `json:"failed_confirmations"`
	SimulatedPackets int64 `json:"simulated_packets"`
	SweepPackets     int64 `json:"estimated_sweep_packets"`

	Config string `json:"config,omitempty"` // its path, after Write

	tuner *tuner
	point *point
}

// A Goal is one that was asked for, and how the answer did.
type Goal struct {
	Goal string `json:"goal"`
	Met  bool   `json:"met"`
	// WithinNoise is true if the interval lies on both sides of the bound.
	WithinNoise bool `json:"within_noise"`
	Figure
}

// A Figure is a column over the answer's runs.
type Figure struct {
	Column string   `json:"column"`
	Mean   *float64 `json:"mean"` // nil if it is infinite or empty, if a Bound takes its place, and for a swept key
	Half   *float64 `json:"ci95"` // nil too if a measured figure is the same in all runs
	Text   string   `json:"text"`
	Bound  *Bound   `json:"bound,omitempty"`
}

// A Bound says how common a loss that no run saw can still be, with 95% confidence.
// Losses come in clumps, so it counts runs and time, and not deliveries.
type Bound struct {
	SimulatedS  float64 `json:"simulated_s"`
	MostRunsPct float64 `json:"most_runs_with_any_pct"`
	MostPerHour float64 `json:"most_events_per_hour"`
}

func (t *tuner) answer() *Answer {
	p := t.best
	if p == nil {
		p = t.nearest()
	}
	runs := p.evidence()
	a := &Answer{
		Met:              t.best != nil,
		Settings:         map[string]string{},
		Keys:             t.experiment.SweptKeys(),
		Runs:             len(runs),
		FreshSeeds:       p.fresh != nil,
		Minimized:        figureOf(p, t.cost),
		Verdicts:         verdictsOf(runs),
		Forecast:         t.forecastOf(p),
		Points:           len(t.points),
		Unconfirmed:      t.unconfirmed,
		SimulatedPackets: int64(t.spentPackets),
		SweepPackets:     t.sweepPackets(),
		tuner:            t,
		point:            p,
	}
	for i, key := range a.Keys {
		a.Settings[key] = p.run.Values[i]
	}
	for _, g := range t.goals {
		a.Goals = append(a.Goals, Goal{
			Goal:        g.text,
			Met:         g.isMetBy(runs.mean(g.criterion)),
			WithinNoise: isWithinNoise(runs, g),
			Figure:      figureOf(p, g.criterion),
		})
	}
	if runs[0].setup != nil {
		a.Lost = new(figureOf(p, criterion{Column: column.Named(lostColumn)}))
		a.Sockets = runs[0].setup.sockets()
	}
	a.addServers(runs)
	a.Warnings = t.warnings(a, runs)
	if !a.Met {
		a.Obstacles = t.obstacles(p)
	}
	return a
}

// sweepPackets takes the points that were screened for typical of all.
func (t *tuner) sweepPackets() int64 {
	firsts := lists.Map(t.screened, func(p *point) *outcome { return p.latest()[0] })
	total := lists.Sum(firsts, func(o *outcome) float64 { return o.sent() / o.share })
	return int64(math.Round(total / float64(len(t.screened)) * float64(len(t.points)*t.repeat)))
}

func figureOf(p *point, c criterion) Figure {
	runs := p.evidence()
	f := Figure{Column: c.Name}
	mean := runs.mean(c)
	switch {
	case c.isSetting():
		f.Text = p.run.Values[c.axis.index]
	case math.IsNaN(mean):
		f.Text = "empty"
	case math.IsInf(mean, 0):
		f.Text = "inf"
	case c.Kind == column.LossCount && mean == 0:
		f.Text = "none seen"
		f.Bound = boundOf(runs)
	default:
		f.Mean = &mean
		f.Half = record.Number(interval.Of(runs.projected(c)).Half)
		f.Text = Spell(mean)
		if f.Half != nil && *f.Half > 0 {
			f.Text += " ± " + Spell(*f.Half)
		}
		if runs.hasNoSpread(c) {
			f.Half = nil
		}
	}
	return f
}

const significance = 0.05

// mostUnseenPct is how many runs can still have something that none of a few had.
func mostUnseenPct(runs int) float64 {
	return units.PercentInOne * (1 - math.Pow(significance, 1/float64(runs)))
}

func boundOf(runs sample) *Bound {
	const secondsPerHour = 3600
	b := &Bound{MostRunsPct: mostUnseenPct(len(runs))}
	b.SimulatedS = lists.Sum(runs, func(o *outcome) float64 { return o.setup.spanS })
	b.MostPerHour = -math.Log(significance) / b.SimulatedS * secondsPerHour
	return b
}

// Spell rounds a number for reading, to four digits or to a whole number.
func Spell(x float64) string {
	const digits, leastWhole = 4, 1000
	if math.Abs(x) >= leastWhole {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return units.Format(units.Digits(x, digits))
}

// verdictsOf returns those of the run that lost most, or else of the first that has any.
func verdictsOf(runs sample) []string {
	var worst *outcome
	for _, o := range runs {
		if len(o.verdicts) > 0 && (worst == nil || o.figures[lostColumn] > worst.figures[lostColumn]) {
			worst = o
		}
	}
	if worst == nil {
		return nil
	}
	return slices.Compact(slices.Clone(worst.verdicts))
}

func (t *tuner) obstacles(p *point) []string {
	runs := p.evidence()
	floorMs := runs.mean(criterion{Column: column.Named(floorColumn)})
	var obstacles []string
	for _, g := range t.goals {
		if g.isMetBy(runs.mean(g.criterion)) {
			continue
		}
		text := fmt.Sprintf("%s is missed: it is %s.", g.text, figureOf(p, g.criterion).Text)
		if g.IsOfTheSlowest && g.isExceededBy(floorMs) {
			text += " Even with a server on every candidate, the slowest receiver's expected delay is " +
				Spell(floorMs) + " ms."
		}
		if g.Name == column.LostPerYear && g.isExceededBy(rareloss.Least) {
			text += fmt.Sprintf(" Where anything can be lost, the figure is at least %s; below %d counts as safe.",
				units.Format(rareloss.Least), rareloss.Acceptable)
		}
		if why := runs.whyUnpredicted(); g.Name == column.LostPerYear && why != "" {
			text += " There is no figure, because " + why + "."
		}
		obstacles = append(obstacles, text)
	}
	if p.fresh != nil {
		obstacles = append(obstacles, "The point met the goals on the config's own seeds, but not on fresh ones.")
	}
	if len(verdictsOf(runs)) == 0 {
		obstacles = append(obstacles, "No verdict names a cause. Relax the goal, or widen the sweep"+t.edgesOf(p)+".")
	}
	return obstacles
}

// edgesOf names the keys whose value is the largest or the smallest that was tried.
func (t *tuner) edgesOf(p *point) string {
	var edges []string
	for _, a := range t.axes {
		size := a.at(p)
		if a.isListed || len(a.values) < 2 || size == 0 || math.IsInf(size, 0) {
			continue
		}
		value := p.run.Values[a.index]
		switch {
		case !slices.ContainsFunc(a.values, func(other string) bool { return a.sizes[other] > size }):
			edges = append(edges, a.key+" above "+value)
		case !slices.ContainsFunc(a.values, func(other string) bool { return a.sizes[other] < size }):
			edges = append(edges, a.key+" below "+value)
		}
	}
	if edges == nil {
		return ""
	}
	return ", which has no " + strings.Join(edges, " and no ")
}
