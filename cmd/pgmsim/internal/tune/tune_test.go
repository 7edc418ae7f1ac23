package tune

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgmsim/experiments"
	. "pgmsim/internal/dev/testkit"
)

const smallSpace = `repeat: 4
topology: {nodes: 30, seed: 3}
traffic: {packets: 1000}
protocol: {fec_group: 8}
sweep:
  placement.servers: 1..6
  protocol.fec_proactive: 0..2
  protocol.nak_backoff: [0ms, 20ms, 80ms]
`

func TestGivesTheSweepsAnswerWhateverTheWorkers(t *testing.T) {
	s := runSweep(t, Write(t, t.TempDir(), "c.yaml", smallSpace))
	for _, q := range []question{
		{
			goals:  []string{"mean_makespan_ms<=0.15s"},
			atMost: map[string]float64{"mean_makespan_ms": 150}, minimize: "servers",
		},
		{
			goals:  []string{"app_p99_ms <= 300"},
			atMost: map[string]float64{"app_p99_ms": 300}, minimize: "carried_bytes",
		},
		{goals: []string{"placement.servers<4"}, atMost: map[string]float64{"servers": 3}, minimize: "app_mean_ms"},
	} {
		var answers []string
		for _, workers := range []int{1, 5} {
			a := Must(Run(t.Context(), s.experiment, Request{Goals: q.goals, Minimize: q.minimize, Workers: workers}))
			answers = append(answers, string(Must(json.Marshal(a))))
			meeting := s.meeting(q)
			if len(meeting) == len(s.rows) || !a.Met || !q.isMetBy(s.rowOf(a)) {
				t.Fatalf("%v: %d points meet it, and the answer is %s", q.goals, len(meeting), answers[0])
			}
			if q.costOf(s.rowOf(a)) > 1.01*q.costOf(meeting[0]) || float64(a.SimulatedPackets) > s.packets/2 {
				t.Errorf("%v: the sweep's least is %v, and the answer %s", q.goals, q.costOf(meeting[0]), answers[0])
			}
		}
		if answers[0] != answers[1] {
			t.Errorf("the workers changed %s to %s", answers[0], answers[1])
		}
	}
}

// A limit just under the traffic's rate holds data back by more and more, which a short run hardly shows.
func TestABacklogThatShortRunsHideIsFound(t *testing.T) {
	e := load(t, oneLink, "protocol.bucket=1", "sweep.protocol.rate_limit=[490kbps, 495kbps, 600kbps, 1Mbps]")
	a := ask(t, e, "protocol.rate_limit", "app_p99_ms<=150")
	if !a.Met || a.Settings["protocol.rate_limit"] != "600kbps" {
		t.Errorf("got %v", a.Settings)
	}
}

// Under ns2 a loss at the end of a run is never noticed. That makes p99 infinite in a short run, but not in a full one.
func TestALossAtTheEndOfAShortRunDropsNoPoint(t *testing.T) {
	e := load(t, oneLink, "protocol={profile: ns2, data_retries: 50}", "topology.loss=30%", "repeat=4",
		"sweep.protocol.nak_backoff=[5ms, 10ms, 20ms]", "protocol.repairs_reveal_loss=true")
	short := 0
	for run := range e.Runs(experiments.Shard{}) {
		if math.IsInf(Must(e.Try(t.Context(), run, 0, 1)).Figures["app_p99_ms"], 1) {
			short++
		}
	}
	a := ask(t, e, "protocol.nak_backoff", "app_p99_ms<=60s", "app_lost<=5")
	if short == 0 || !a.Met || a.Settings["protocol.nak_backoff"] != "5ms" {
		t.Errorf("%d short runs are infinite, and the answer is %v, met %v", short, a.Settings, a.Met)
	}
}

func TestAPointThatFailsOnFreshSeedsGivesWayToTheNext(t *testing.T) {
	// With one retry, a run of this length loses a packet more often than not. With six, it all but never does.
	e := load(t, oneLink, "repeat=1", "sweep.protocol.data_retries=[1, 6]", "topology.loss=8%", "seed=1")
	a := ask(t, e, "protocol.data_retries", "app_lost=0")
	if !a.Met || a.Unconfirmed != 1 || a.Settings["protocol.data_retries"] != "6" {
		t.Errorf("got %v after %d failures", a.Settings, a.Unconfirmed)
	}
	// Ten clean runs are as likely as 5% if each is clean with this chance.
	bound := a.Goals[0].Bound
	if a.Goals[0].Mean != nil || a.Runs != 10 || math.Abs(math.Pow(1-bound.MostRunsPct/100, 10)-0.05) > 1e-9 {
		t.Errorf("the loss is given as %+v", a.Goals[0])
	}
}

func TestWithoutAnAnswerItNamesTheNearestAndTheCause(t *testing.T) {
	e := load(t, oneLink, "protocol.profile=openpgm", "topology.loss=10%", "sweep.protocol.window=[2, 16, 4]")
	a := ask(t, e, "carried_bytes", "app_lost=0", "app_max_ms<=1s")
	if a.Met || a.Settings["protocol.window"] != "16" || a.Goals[1].Text != "inf" || a.Goals[1].Met {
		t.Errorf("got %v and %+v", a.Settings, a.Goals)
	}
	if len(a.Verdicts) == 0 || !strings.Contains(a.Verdicts[0], "the sender's window of 16 packets") {
		t.Errorf("the verdicts are %q", a.Verdicts)
	}
}

func TestSocketOptionsAreInTheLibrarysUnits(t *testing.T) {
	for profile, want := range map[string][]string{
		"zeromq":  {"ZMQ_RATE = 12000 ", "ZMQ_RECOVERY_IVL = 3000 ", "patch to make that 7000 us"},
		"openpgm": {"PGM_TXW_MAX_RTE = 1500000 ", "PGM_TXW_SQNS = 3000 ", "PGM_NAK_BO_IVL = 7000 "},
	} {
		e := load(t, oneLink, "protocol={rate_limit: 12Mbps, window: 3000, profile: "+profile+"}",
			"traffic.packets=50", "sweep.protocol.nak_backoff=[9ms, 7ms]")
		got := ask(t, e, "protocol.nak_backoff", "app_lost=0").Sockets.String()
		if slices.ContainsFunc(want, func(line string) bool { return !strings.Contains(got, line) }) {
			t.Errorf("%s has\n%s", profile, got)
		}
	}
}

func TestTheWrittenConfigRerunsThePointAndReplacesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	s := runSweep(t, "crying-baby", "repeat=1", "traffic.packets=100", "sweep={protocol.nak_backoff: [1ms, 9ms]}")
	var paths []string
	for _, goal := range []string{"protocol.nak_backoff>5ms", "protocol.nak_backoff<5ms", "protocol.nak_backoff>5ms"} {
		a := ask(t, s.experiment, "carried_bytes", goal)
		Must(0, a.Write(t.Context(), ""))
		paths = append(paths, filepath.Base(filepath.Dir(a.Config)))
		rerun := runSweep(t, a.Config).rows
		if len(rerun) != 1 || rerun[0]["app_mean_ms"] != s.rowOf(a)["app_mean_ms"] {
			t.Errorf("%s reruns to %v", a.Config, rerun)
		}
	}
	if !slices.Equal(paths, []string{"crying-baby-tuned", "crying-baby-tuned-2", "crying-baby-tuned"}) {
		t.Errorf("the folders are %v", paths)
	}
}

func TestABadRequestGetsOneError(t *testing.T) {
	e := load(t, smallSpace, "traffic.packets=20", "repeat=1")
	for _, c := range []struct{ goal, minimize, want string }{
		{"app_p999<=150", "servers", `--goal "app_p999<=150": `},
		{"app_lost=0", "bytes", `--minimize: "bytes"`},
		{"predicted_p99_makespan_ms<=5", "servers", "predicted_p99_makespan_ms is empty in every run"},
		{"app_lost=0", " lp_servers ", "lp_servers is empty in every run"},
	} {
		_, err := Run(t.Context(), e, Request{Goals: []string{c.goal}, Minimize: c.minimize})
		checkRefusal(t, err, c.want)
	}
	request := Request{Goals: []string{"app_lost=0"}, Minimize: "servers"}
	_, err := Run(t.Context(), load(t, oneLink), request)
	checkRefusal(t, err, "no sweep")
	_, err = Run(t.Context(), load(t, smallSpace, "simulate=false"), request)
	checkRefusal(t, err, "app_lost is empty in every run")
}
