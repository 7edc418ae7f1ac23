package config

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

const full = `name: "a: b"
seed: 7
topology: {nodes: 30, receivers: [3, 9], delay: 1ms..2ms, queue: 5 packets, upstream_loss: same}
placement:
  nodes: []
traffic:
  rate: 500 kb/s
  packets: 1e3
protocol:
  profile: ns2
  data_wait: 1.5rtt + 2ms
  window: 2s
  ncf_retries: unlimited
drops:
  - {from: 1, to: 2, kind: RDATA, nth: 2}
sweep:
  topology.loss: [1%, 0..0.5]
  protocol:
    nak_backoff: 0..20ms step 10ms
`

func TestValuesReachTheSettings(t *testing.T) {
	c := Must(parse(full))
	p := c.Point(5)
	rules := p.Scenario.Settings
	traffic := pgm.Traffic{
		RateBps: 500e3, PacketBytes: 1000, Packets: 1000, Drain: 60 * sim.Second, Control: pgm.CBR, WindowPackets: 32,
	}
	expect(t, "points", c.Points(), 6)
	expect(t, "swept values", p.Values, []string{"0..0.5", "20ms"})
	expect(t, "name", p.Name, "a: b")
	expect(t, "highest loss", p.Topology.Recipe.Loss.High, 0.5)
	expect(t, "links", p.Scenario.Links, pgm.Links{QueuePackets: 5, UpLoss: pgm.SameAsDown})
	expect(t, "method", p.Placement.Method, "")
	expect(t, "traffic", p.Scenario.Traffic, traffic)
	expect(t, "routers", rules.Routers, true)
	expect(t, "back-off", rules.NAKBackoff, 20*sim.Millisecond)
	expect(t, "data wait", rules.DataWait, pgm.Wait{Fixed: 2 * sim.Millisecond, RoundTrips: 1.5})
	expect(t, "window", rules.Window.Time, 2*sim.Second)
	expect(t, "NCF retries", rules.NCFRetries, pgm.Unlimited)
	expect(t, "data retries", rules.DataRetries, 6)
	expect(t, "drops", p.Drops, []Drop{{From: "1", To: "2", Kind: pgm.RDATA, Nth: 2}})
}

func TestOtherSpellingsMeanTheSame(t *testing.T) {
	want := Must(parse(full)).Point(1).Parameters
	otherUnits := strings.NewReplacer("500 kb/s", "0.5Mbit", "1%", "0.01", "2s", "2000 ms", "ns2", "NS2")
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + full,
		"CRLF":            strings.ReplaceAll(full, "\n", "\r\n"),
		"UTF-16":          Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(full)),
		"units":           otherUnits.Replace(full),
		"defaults given":  full + "repeat: 3\ntraffic.drain: 1min\n...\n",
		"resolved":        Must(Must(parse(full)).YAML(nil)),
	} {
		expect(t, name, Must(parse(text)).Point(1).Parameters, want)
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	return text
}

func TestBadConfigsGetAClearError(t *testing.T) {
	refuses(t, "", "c.yaml:1: this is not a config")
	refuses(t, "traffic:\n  rate: 500", `c.yaml:2: traffic.rate: "500" has no unit`)
	refuses(t, "topology: {loss: .nan}", "is not a loss")
	refuses(t, "protocol: {profile: ns-2}", "did you mean ns2?")
	refuses(t, "protocol: ns2", "is a section")
	refuses(t, "placement: {servers: [1, 2]}", "put the key under sweep")
	refuses(t, "seed:", "has no value")
	refuses(t, "seed: 1\nseed: 2", "c.yaml:2: seed: given twice, first at c.yaml:1")
	refuses(t, "seed: 1\nname: a\nb: c: d", "c.yaml:3: not valid YAML (mapping values")
	refuses(t, "seed: *a", "c.yaml:1: not valid YAML (unknown anchor")
	refuses(t, "seed: 1\n---\n---\nseed: 2", "c.yaml:3: a second YAML document")
}

func TestAliasesCountTowardsTheLimits(t *testing.T) {
	const tooMuch = "aliases expanded"
	refuses(t, aliasBomb(), tooMuch)
	refuses(t, "a: &a [*a]", tooMuch)
	long := "&a " + strings.Repeat("x", 16<<10)
	refuses(t, "["+long+strings.Repeat(", *a", 1024)+"]", tooMuch)
	nested := func(levels int) string { return strings.Repeat("[", levels) + "a" + strings.Repeat("]", levels) }
	refuses(t, nested(100), "this is not a config")
	refuses(t, nested(101), tooMuch)
	got := Must(parse("traffic: {duration: &t 2s, drain: *t}")).Point(0).Scenario.Traffic.Drain
	expect(t, "an alias", got, 2*sim.Second)
}

func TestAnUnknownKeyGetsAHint(t *testing.T) {
	for key, want := range map[string]string{
		"traffik":               "did you mean traffic?",
		"swep":                  "did you mean sweep?",
		"topology.receivrs":     "did you mean topology.receivers?",
		"output.receivrs":       "did you mean output.receivers?",
		"topology.rate":         "did you mean traffic.rate?",
		"topology.drain":        "did you mean traffic.drain?",
		"traffic.fixed":         "did you mean placement.fixed?",
		"nak_backof":            "did you mean protocol.nak_backoff?",
		"sweep.placement.metod": "did you mean placement.method?",
		"model.temperature":     "the keys here are predict, ",
		"temperature":           "the keys here are sweep, name, ",
		"weather.temperature":   "pgmsim help keys lists them",
	} {
		text := "seed: 1\n" + key + ": 1"
		refuses(t, text, fmt.Sprintf("c.yaml:2: unknown key %q; ", strings.TrimPrefix(key, "sweep.")))
		refuses(t, text, want)
	}
}

func TestTheResolvedConfigHasEachValueAsItWasWritten(t *testing.T) {
	const text = `sweep: {traffic.packets: 1..3, seed: [2, 1]}
links: [{to: a, queue: 5}]
topology: {file: a.csv, source: "null"}
placement.nodes: ["~", "", " a", "a\tb"]`
	const want = `name: c
repeat: 1
simulate: true
topology:
  file: a.csv
  source: "null"
  receivers: all
placement:
  nodes: ["~", "", " a", "a\tb"]
traffic:
  rate: 1 Mbit
  packet_size: 1000
  drain: 60s
  control: cbr
  window: 32
protocol:
  profile: local
drops: []
links: [{to: a, queue: 5}]
output:
  packets: true
  receivers: true
  deliveries: false
  report: true
sweep:
  traffic.packets: 1..3
  seed: [2, 1]
copies:
  a.csv: inputs/1
  b.csv: inputs/2
`
	c := Must(parse(text, "traffic.rate=1 Mbit"))
	expect(t, "YAML", Must(c.YAML(map[string]string{"b.csv": "inputs/2", "a.csv": "inputs/1"})), want)
	expect(t, "swept keys", c.SweptKeys(), []string{"traffic.packets", "seed"})
}

func FuzzConfig(f *testing.F) {
	f.Add(full)
	f.Add("description: |\n  two\n  lines\n" +
		"sweep: {placement.nodes: [[], [a, '~']], traffic.packets: [1..3, 9]}\nplot: {x: seq}")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := parse(text)
		if err != nil {
			if !badinput.Is(err) {
				t.Fatal(err)
			}
			return
		}
		resolved := Must(c.YAML(nil))
		again, err := parse(resolved)
		if err != nil {
			t.Fatalf("%v, from:\n%s", err, resolved)
		}
		last := c.Points() - 1
		if again.Points() != c.Points() || !reflect.DeepEqual(again.Point(last), c.Point(last)) {
			t.Fatalf("this means something else:\n%s", resolved)
		}
	})
}
