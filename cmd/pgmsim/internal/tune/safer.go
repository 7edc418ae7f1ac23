package tune

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/column"
	"pgmsim/internal/rareloss"
	"pgmsim/pgm"
)

// This file keeps an answer from being taken for safe. The cheapest point that lost nothing in its runs stands at
// an edge, and mostly loses data within minutes.

// findSafer looks for the least larger window with which the answer also loses less than once a year, and else for
// the cheapest such point of the sweep. It returns nil if there is neither.
func (a *Answer) findSafer(ctx context.Context, r Request) (*Answer, error) {
	isRare := fmt.Sprint(column.LostPerYear, "<", rareloss.Acceptable)
	wider, err := a.withLargerWindows(r.Load)
	if err != nil {
		return nil, err
	}
	if wider != nil {
		stillOpen := lists.Filter(a.tuner.goals, func(g goal) bool { return !g.isSetting() || g.Name == windowKey })
		byWindow := r
		byWindow.Minimize = windowKey
		byWindow.Goals = append(lists.Map(stillOpen, func(g goal) string { return g.text }), isRare)
		if safer, err := a.searchAgain(ctx, wider, byWindow); safer != nil || err != nil {
			return safer, err
		}
	}
	r.Goals = append(slices.Clone(r.Goals), isRare)
	return a.searchAgain(ctx, a.tuner.experiment, r)
}

// searchAgain adds its work to the answer's.
func (a *Answer) searchAgain(ctx context.Context, e *experiments.Experiment, r Request) (*Answer, error) {
	t, err := newTuner(e, r)
	if err != nil {
		return nil, err
	}
	t.said = a.tuner.said
	if err := t.prepare(ctx); err != nil {
		return nil, err
	}
	err = t.chooseBest(ctx)
	a.SimulatedPackets += int64(t.spentPackets)
	if err != nil || t.best == nil {
		return nil, err
	}
	return t.answer(), nil
}

const windowKey = "protocol.window"

// withLargerWindows fixes the answer's other values, and sweeps its window. It returns nil if there is none to try.
func (a *Answer) withLargerWindows(load Loader) (*experiments.Experiment, error) {
	windows := a.largerWindows()
	if load == nil || len(windows) == 0 {
		return nil, nil
	}
	var sets []string
	for _, key := range a.Keys {
		if key != windowKey {
			sets = append(sets, key+"="+a.Settings[key])
		}
	}
	wider, err := load(append(sets, "sweep."+windowKey+"=["+strings.Join(windows, ", ")+"]"))
	if badinput.Is(err) { // such as a window past what a config may have
		return nil, nil
	}
	return wider, err
}

// largerWindows are the sweep's own, and round ones beyond those.
func (a *Answer) largerWindows() (windows []string) {
	const mostFactor = 100
	s := a.point.fresh[0].setup
	if s.Window == (pgm.Capacity{}) {
		return nil
	}
	size := float64(s.windowPackets)
	spell := units.Format
	if s.Window.Time > 0 {
		size = s.Window.Time.Ms()
		spell = units.TimeSetting
	}
	largest := size
	swept, isSwept := lists.Find(a.tuner.axes, func(x *axis) bool { return x.key == windowKey })
	if isSwept && !swept.isListed && s.Window.Bytes == 0 {
		windows = lists.Filter(swept.values, func(value string) bool {
			return swept.sizes[value] > size && units.IsFinite(swept.sizes[value])
		})
		for _, value := range windows {
			largest = max(largest, swept.sizes[value])
		}
	}
	return append(windows, lists.Map(units.Rising(largest, mostFactor*size), spell)...)
}

// Changes returns the settings in which the safer point differs, each a key and its value.
func (a *Answer) Changes() (changes [][2]string) {
	for _, key := range a.Safer.Keys {
		if a.Safer.Settings[key] != a.Settings[key] {
			changes = append(changes, [2]string{key, a.Safer.Settings[key]})
		}
	}
	return changes
}

// warnInOptions puts the safer values among the notes, for a reader who has only the file.
func (a *Answer) warnInOptions() {
	if a.Sockets == nil {
		return
	}
	a.Sockets.note("With these, the time between losses may be as short as %s.",
		units.TimeBetween(*a.Forecast.LostPerYear))
	if a.Safer == nil {
		return
	}
	changed := lists.Filter(a.Safer.Sockets.Options, func(o Option) bool {
		return !slices.Contains(a.Sockets.Options, o)
	})
	if len(changed) > 0 {
		spelled := lists.Map(changed, func(o Option) string { return o.Name + " = " + o.Value })
		a.Sockets.note("To lose less than once a year, set %s.", strings.Join(spelled, " and "))
	}
}
