package config

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pgmsim/internal/base/units"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

// apply gives a key a value, as --set writes it, and returns its spelling.
func apply(k Key, written string, s *Settings) (string, error) {
	o, err := k.option(Must(parseSetValue(k.Name, written)))
	if err == nil {
		o.set(s)
	}
	return o.spelling, err
}

// A new key needs no reading if it has a field to itself, and takes one of its words or of the probes.
func TestEachKeySetsOnlyItsField(t *testing.T) {
	var got, want Settings
	listed := map[string]bool{}
	for _, r := range slices.Concat(generalReadings(&want), topologyReadings(&want), trafficReadings(&want),
		protocolReadings(&want), switchReadings(&want), exceptionReadings(&want), plotReadings(&want)) {
		if !listed[r.key] {
			got, want = Settings{}, Settings{}
		}
		listed[r.key] = true
		r.expect()
		spelling, err := apply(Named(r.key), r.written, &got)
		if err != nil || spelling != r.spelling {
			t.Errorf("%s=%s is spelled %s, %v; want %s", r.key, r.written, spelling, err, r.spelling)
		}
		expect(t, r.key+"="+r.written, got, want)
	}
	for _, k := range Keys() {
		if listed[k.Name] {
			continue
		}
		if err := checkOwnField(k); err != nil {
			t.Errorf("%s %v. If that is meant, give it a row in readings_test.go", k.Name, err)
		}
	}
}

// A fieldReporter collects the fields in which cmp finds a difference.
type fieldReporter struct {
	path    cmp.Path
	changed map[string]bool
}

func (r *fieldReporter) PushStep(step cmp.PathStep) { r.path = append(r.path, step) }

func (r *fieldReporter) PopStep() { r.path = r.path[:len(r.path)-1] }

func (r *fieldReporter) Report(result cmp.Result) {
	if !result.Equal() {
		r.changed[r.path.String()] = true
	}
}

// probe returns the fields that each value changes, for those of a key's words and some usual values that change any.
func probe(k Key) [][]string {
	var changes [][]string
	for _, written := range append(k.Words(), "3", "7ms", "2Mbps", "0.5", "200", "2MB", "5/s", "2rtt", "85mm") {
		var s Settings
		if _, err := apply(k, written, &s); err != nil {
			continue
		}
		r := fieldReporter{changed: map[string]bool{}}
		if !cmp.Equal(Settings{}, s, allFields, cmp.Reporter(&r)) {
			changes = append(changes, slices.Sorted(maps.Keys(r.changed)))
		}
	}
	return changes
}

func checkOwnField(k Key) error {
	changes := probe(k)
	if len(changes) == 0 {
		return fmt.Errorf("changes nothing with any value that was tried")
	}
	if len(changes[0]) > 1 {
		return fmt.Errorf("changes %s", strings.Join(changes[0], " and "))
	}
	field := changes[0][0]
	for _, other := range Keys() {
		isRival := other.Name != k.Name && other.Name != "protocol.profile"
		if isRival && slices.Contains(slices.Concat(probe(other)...), field) {
			return fmt.Errorf("changes %s, as %s does", field, other.Name)
		}
	}
	return nil
}

func TestAKeyWithoutAReadingIsJudgedByProbes(t *testing.T) {
	const name = "protocol.router_data_wait"
	own := rule(aTime(), func(r *rules) *sim.Time { return &r.RouterDataWait })
	another := rule(aTime(), func(r *rules) *sim.Time { return &r.RouterNCFWait })
	none := aTime().by(func(*Settings, sim.Time) {})
	two := aText().by(func(s *Settings, x string) { s.Name, s.Source = x, x })
	for want, value := range map[string]binding{
		"<nil>": own,
		"changes Scenario.Settings.RouterNCFWait, as protocol.router_ncf_wait does": another,
		"changes nothing with any value that was tried":                             none,
		"changes General.Name and Source":                                           two,
	} {
		expect(t, "the fault", fmt.Sprint(checkOwnField(Key{Name: name, value: value})), want)
	}
}

func TestEachWordThatAKeyOffersIsAccepted(t *testing.T) {
	for _, k := range Keys() {
		offered := k.Words()
		for _, alternative := range strings.Split(k.Takes(), ", or ")[1:] {
			if !strings.ContainsAny(alternative, " =") {
				offered = append(offered, alternative)
			}
		}
		for _, word := range append(offered, k.value.unlimited...) {
			if _, err := apply(k, word, new(Settings)); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestEachKeyHasANameOfItsOwnAndHelp(t *testing.T) {
	for i, k := range Keys() {
		if slices.Index(Names(), k.Name) != i || Named(k.Name).Help == "" || k.Takes() == "" {
			t.Errorf("%s is declared twice, or has no help, or does not say what it takes", k.Name)
		}
	}
	expect(t, "the name of a key of a later release", Named("a.b").Name, "a.b")
}

func TestWhatDecidesNoResultStaysOutOfRunIDs(t *testing.T) {
	c := Must(parse(`{name: a, description: b, paper: fig6, repeat: 2, model.time_limit: 1s, output.report: no,
placement: {method: longpath, time_limit: 1s, programs: {a: b}}, plot: {x: seq, title: c}}`))
	expect(t, "parameters", c.Point(0).Parameters, Must(parse("{}")).Point(0).Parameters)
	expect(t, "sites", parameters(Must(parse("output.sites: a")))["output.sites"], `["a"]`)
}

func TestSizeRanksAnyValue(t *testing.T) {
	type size struct {
		X    float64
		Unit units.Unit
		OK   bool
	}
	for setting, want := range map[string]size{
		"protocol.window=100":             {100, units.Packets, true},
		"protocol.window=2s":              {2000, units.Milliseconds, true},
		"protocol.window=2kB":             {2000, units.Bytes, true},
		"protocol.window=None":            {math.Inf(1), units.Packets, true},
		"protocol.ncf_retries=unlimited":  {math.Inf(1), units.None, true},
		"protocol.spm_interval=none":      {math.Inf(1), units.None, true},
		"protocol.fec_group=none":         {0, units.Packets, true},
		"protocol.packing=false":          {0, units.None, true},
		"protocol.packing=true":           {1, units.None, true},
		"placement.nodes=[]":              {0, units.None, true},
		"placement.nodes=[a, b, c]":       {3, units.None, true},
		"traffic.packets=5 packets":       {5, units.None, true},
		"traffic.packet_size=500":         {500, units.Bytes, true},
		"traffic.rate=2Mbps":              {2000, units.Kbps, true},
		"topology.loss=2%":                {2, units.PerCent, true},
		"protocol.receive_window=same":    {},
		"protocol.rate_limit=traffic":     {},
		"protocol.repair_rate_limit=none": {math.Inf(1), units.None, true},
	} {
		key, written, _ := strings.Cut(setting, "=")
		x, unit, ok := Named(key).Size(written)
		if !ok {
			unit = units.None
		}
		expect(t, setting, size{x, unit, ok}, want)
	}
	if x, _, ok := Named("protocol.window").Quantity("unlimited"); ok {
		t.Errorf("unlimited is the quantity %v", x)
	}
}
