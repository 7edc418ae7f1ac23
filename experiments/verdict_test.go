package experiments

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

// A listedVerdict is one of verdicts.json.
type listedVerdict struct {
	Cause, Node, Text string
	Cure              []string
	State             string  `json:"cure_state"`
	Lost              float64 `json:"lost_deliveries"`
	WorstRun          string  `json:"worst_run"`
	After             struct {
		MeanMs float64 `json:"app_mean_ms"`
	}
}

// A judged is an output folder.
type judged struct {
	dir      string
	verdicts []listedVerdict
	runs     []Row
}

func judge(t *testing.T, config string, sets ...string) judged {
	t.Helper()
	j := judged{dir: t.TempDir()}
	lean := []string{"output.report=false", "output.packets=false", "model.predict=false"}
	runIn(t, config, Options{Dir: j.dir}, append(lean, sets...)...)
	Must(0, json.Unmarshal([]byte(Text(j.dir, "verdicts.json")), &j.verdicts))
	j.runs = Table(t, j.dir+"/runs.csv")
	return j
}

// A diagnosis is a config, with some settings, and what its first verdict has to say.
type diagnosis struct {
	config, sets string
	cause, node  string // a node of * is any
	says         string
	cure         string // its beginning, with blanks between the settings; or - if there is to be none
}

// check also follows the cure as a user would, in a folder of its own.
func (d diagnosis) check(t *testing.T) {
	t.Parallel()
	var sets []string
	for set := range strings.FieldsSeq(d.sets) {
		sets = append(sets, strings.ReplaceAll(set, ":", ": "))
	}
	before := judge(t, d.config, sets...)
	if len(before.verdicts) == 0 {
		t.Fatal("there is no verdict")
	}
	v := before.verdicts[0]
	hasCure := d.cure == "-" && len(v.Cure) == 0 ||
		len(v.Cure) > 0 && strings.HasPrefix(strings.Join(v.Cure, " "), d.cure)
	if v.Cause != d.cause || v.Node != d.node && d.node != "*" || !strings.Contains(v.Text, d.says) || !hasCure {
		t.Fatalf("got %+v", v)
	}
	booked := 0.0
	for _, each := range before.verdicts {
		booked += each.Lost
	}
	lost := before.runs[0].Float("app_lost")
	if booked != lost {
		t.Errorf("the verdicts have %v lost deliveries, and the run %v", booked, lost)
	}
	if len(v.Cure) == 0 {
		return
	}
	after := judge(t, d.config, slices.Concat(sets, v.Cure, []string{"output.cure_runs=0"})...)
	run := after.runs[0]
	if run.Int("app_lost") > 0 || lost == 0 && len(after.verdicts) > 0 {
		t.Errorf("after %q there is still %+v", v.Cure, after.verdicts)
	}
	if math.Abs(run.Float("app_mean_ms")-v.After.MeanMs) > 1e-5 {
		t.Errorf("%q gives a mean of %s ms, where %v was promised", v.Cure, run["app_mean_ms"], v.After.MeanMs)
	}
}

func adviceInput(name string) string { return Path("testdata", "inputs", "advice", name+".yaml") }

func TestWhatPlayedNoPartIsNotBlamed(t *testing.T) {
	for _, d := range []diagnosis{
		{"idle-outage-blamed", "", "small_window", "r2", "window of 2 packets", "protocol.window=10"},
		{"joiner-no-spm", "", "no_spm", "r2", "joined late, at 1 s, and had no SPM yet", "hosts="},
		{"joiner-no-spm", "protocol.profile=openpgm", "no_spm", "r2", "had no SPM yet", ""},
		{"late-repair-no-cause", "", "short_ncf_wait", "r2", "ncf_retries of 1", "protocol.ncf_wait="},
		{
			"outage-as-upstream-loss", "", "long_outage", "a", `from 1.59 s on; then "r2" used up its ncf_retries`,
			"protocol.ncf_retries=",
		},
		{"receive-window-as-store", "", "small_receive_window", "r2", "of 100 packets", "protocol.receive_window=200"},
		{"slow-link-no-verdict", "", "slow_link", "branch", "carries 5 Mbit/s", "traffic.rate=4.2Mbps"},
		{
			"slow-link-wrong-cause", "", "slow_link", "1", "carries 2 Mbit/s, and the data needs 2.65",
			"topology.bandwidth=5Mbps",
		},
		{"slow-reader-blamed", "", "small_window", "r2", "still has a verdict for slow_reader", "protocol.window=10"},
		{
			"slow-reader-blamed", "protocol.window=none protocol.heartbeats=none protocol.spm_interval=none " +
				"drops=[{from:a,to:r2,kind:ODATA,nth:100}]", "few_heartbeats", "r2", "end of the stream",
			"protocol.heartbeats=",
		},
		{"store-as-window", "", "small_store", "a", "of 8 packets", "protocol.store=50"},
		{"wan-overload", "", "full_queue", "far", "the socket option ZMQ_RATE", "protocol.rate_limit=90Mbps"},
		{
			"wan-overload", "protocol.window=10s", "full_queue", "far", "carries 100 Mbit/s",
			"protocol.rate_limit=90Mbps",
		},
	} {
		name := d.config
		d.config = adviceInput(name)
		t.Run(name, d.check)
	}
}

func TestEachCauseIsFoundAndItsCureWorks(t *testing.T) {
	Long(t)
	small := Write(t, t.TempDir(), "small.yaml",
		"topology: {nodes: 20, loss: 3%}\nplacement: {servers: 3}\ntraffic: {duration: 10s}")
	const once = "repeat=1 "
	for _, d := range []diagnosis{
		{
			"nak-storm", once + "protocol.repair_hold=0ms", "repairs_overflow", "*", "and its repairs together",
			"topology.bandwidth=",
		},
		{
			"tail-loss", once + "protocol.heartbeats=none traffic.drain=10s topology.loss=5%", "few_heartbeats", "*",
			"no SPM reached", "",
		},
		{
			"throughput", once + "traffic.control=rmtp2 placement.method=none traffic.duration=5s",
			"small_ack_window", "", "window of 32 packets", "traffic.",
		},
		{figuresInput("unsent.yaml"), "", "rate_limit", "", "the rate limit lets", "protocol.rate_limit="},
		{figuresInput("no-cause.yaml"), "", "naks_unconfirmed", "*", "no NAK was ever confirmed", "-"},
		{figuresInput("leaver-hides-loss.yaml"), "", "dead_link", "r2", "100 of 200 deliveries", "-"},
		{
			figuresInput("small-buffer.yaml"), "traffic.duration=1.5s", "small_buffer", "slow", "its buffer full",
			"hosts=",
		},
		{small, "protocol.data_retries=0", "few_data_retries", "*", "data_retries of 0", "protocol.data_retries="},
		{
			small, "protocol.profile=zeromq protocol.data_retries=0", "few_data_retries", "*",
			"library has no option for protocol.data_retries", "-",
		},
		{
			small, "protocol.ncf_retries=0 topology.upstream_loss=10%", "few_ncf_retries", "*", "ncf_retries of 0",
			"protocol.ncf_retries=",
		},
		{
			small, "protocol.profile=zeromq protocol.opening_spms=0 protocol.spm_request=none", "no_spm", "*",
			"had missed the SPMs", "-",
		},
		{
			small, "protocol.window=50 links=[{to:1,outages:[2s..5s]}]", "long_outage", "1", "was down for 3 s",
			"protocol.window=",
		},
		{
			small, "links=[{to:1,outages:[2s..100s]}]", "lasting_outage", "1", "still was when the run ended",
			"traffic.drain=",
		},
		{
			small, "protocol.profile=ns2 placement.servers=1 traffic.packets=20 topology.loss=10%",
			"tail_unnoticed", "*", "only a later packet", "protocol.spms_reveal_loss=true",
		},
		{
			small, "protocol.profile=ns2 protocol.ncf_wait=1s topology.loss=8%", "long_elimination", "*", "for 5 s",
			"protocol.router_elimination=",
		},
		{
			small, "protocol.fec_group=128 protocol.fec_on_demand=true protocol.window=130",
			"small_window", "*", "the end of a group of 128", "protocol.window=",
		},
		{
			small, "protocol.fec_group=8 protocol.fec_proactive=8 protocol.rate_limit=600kbps", "rate_limit", "",
			"headers and parity", "protocol.rate_limit=",
		},
		{
			small, "protocol.repair_rate_limit=10kbps protocol.window=200", "repair_rate_limit", "*", "to 10 kbit/s",
			"protocol.repair_rate_limit=",
		},
		{
			small, "traffic.control=rmtp2 topology.loss=0 links=[{to:1,outages:[1s..8s]}]", "long_outage", "1",
			"then rmtp2's window", "traffic.window=",
		},
		{small, "topology.bandwidth=400kbps", "slow_link", "*", "carries 400 kbit/s", "topology.bandwidth=1Mbps"},
		{small, "traffic.drain=1ms", "short_drain", "*", "the run ended 1 ms after", "traffic.drain="},
		{
			small, "traffic.burst_size=200 topology.queue=5 protocol.window=200 protocol.repair_hold=1s",
			"full_queue", "*", "each burst arrives in one instant", "",
		},
		{
			"crying-baby", once + "hosts=[{node:w3,joins_at:1s}] links=[{to:w3,outages:[1s..1.1s]}]", "long_outage",
			"w3", "joined at 1 s", "protocol.join_history=",
		},
		{
			"crying-baby", once + "hosts=[{node:baby,read_rate:10/s}]", "slow_reader", "baby",
			"reads 10 messages a second", "hosts=",
		},
		{"crying-baby", once + "hosts=[{node:baby,passive:true}]", "passive_receiver", "baby", "never asks", "hosts="},
		{
			"crying-baby", once + "protocol.profile=openpgm placement.repairers=[core] failures=[{node:core,at:0s}]",
			"failed_repairer", "core", "left NAKs unanswered", "protocol.window=",
		},
	} {
		if !strings.HasSuffix(d.config, ".yaml") { // a shipped one, with its sweep
			d.config = firstPointOf(t, d.config)
		}
		t.Run(d.cause, d.check)
	}
}

func firstPointOf(t *testing.T, shipped string) string {
	e := Must(Load(shipped))
	dir := t.TempDir()
	Must(0, e.SetUpPoint(t.Context(), e.runAt(position{}), dir, shipped, ""))
	return dir
}

func TestASoundRunGetsNoVerdictAndIsNotRunAgain(t *testing.T) {
	for _, c := range [][]string{
		{adviceInput("no-limit-cure")},
		{adviceInput("window-scheme-cure")},
		{adviceInput("wan-overload"), "protocol.rate_limit=90Mbps"},
		{"crying-baby", "repeat=1", "sweep.protocol.profile=[local, hrm, zeromq]"},
	} {
		j := judge(t, c[0], c[1:]...)
		if got := Text(j.dir, "verdicts.json"); got != "[]\n" {
			t.Errorf("%v: %s", c, got)
		}
		if _, err := os.Stat(j.dir + "/cures.pb"); err == nil {
			t.Errorf("%v: cures were tried", c)
		}
	}
}

func TestACureIsTriedOnTheWorstRunHoweverTheRunsWereShared(t *testing.T) {
	config := Write(t, t.TempDir(), "c.yaml", `repeat: 3
topology: {nodes: 15, loss: 5%}
traffic: {packets: 100}
placement: {method: none}
output: {report: false}
model: {predict: false}
sweep: {protocol.window: [20, 4, 10]}`)
	whole := judge(t, config)
	v := whole.verdicts[0]
	worst := slices.MaxFunc(whole.runs, func(a, b Row) int { return a.Int("app_lost") - b.Int("app_lost") })
	if v.WorstRun != worst["run_id"] || v.State != "cured" {
		t.Fatalf("the worst run is %s, and the verdict %+v", worst["run_id"], v)
	}
	cured := judge(t, config, v.Cure...).runs[worst.Int("repetition")]
	if cured.Int("app_lost") > 0 || math.Abs(cured.Float("app_mean_ms")-v.After.MeanMs) > 1e-5 {
		t.Errorf("%+v gives %v", v, cured)
	}
	dir := t.TempDir()
	for _, index := range []int{2, 0, 1} {
		if _, err := os.Stat(dir + "/cures.pb"); err == nil {
			t.Error("cures were tried before the worst run was known")
		}
		runIn(t, config, Options{Dir: dir, Shard: Shard{Index: index, Count: 3}, Workers: index + 1})
	}
	if got := Text(dir, "verdicts.json"); got != Text(whole.dir, "verdicts.json") {
		t.Errorf("in shards, the verdicts are %s", got)
	}
}

func TestTheSearchKeepsToItsRunsAndSaysHowToGoOn(t *testing.T) {
	config := adviceInput("slow-reader-blamed")
	for runs, want := range map[string][]string{"0": {"too_large", "too_large"}, "2": {"cured", "unfinished"}} {
		j := judge(t, config, "output.cure_runs="+runs)
		last := j.verdicts[1]
		if j.verdicts[0].State != want[0] || last.State != want[1] || len(last.Cure) > 0 ||
			!strings.HasSuffix(last.Text, "pgmsim run . --set output.cure_runs=40") {
			t.Errorf("%s runs: %+v", runs, j.verdicts)
		}
		again := runIn(t, j.dir, Options{Dir: j.dir}, "output.cure_runs=40")
		if again.Kept != 1 || strings.Count(Text(j.dir, "verdicts.json"), `"cured"`) != 2 {
			t.Errorf("the command kept %d runs, and gives %s", again.Kept, Text(j.dir, "verdicts.json"))
		}
	}
}

func TestCuresThatAreGoneAreTriedAgain(t *testing.T) {
	j := judge(t, adviceInput("store-as-window"))
	want := Text(j.dir, "verdicts.json")
	Write(t, j.dir, "cures.pb", "damaged")
	if untried := Must(results.Build(t.Context(), j.dir)).Untried; untried != 1 {
		t.Errorf("%d verdicts have no cure tried", untried)
	}
	Must(0, Must(Load(j.dir)).TryCures(t.Context(), Options{Dir: j.dir}))
	Must(results.Build(t.Context(), j.dir))
	if got := Text(j.dir, "verdicts.json"); got != want {
		t.Errorf("got %s", got)
	}
}

func TestALeanBatchGetsCuresOnlyIfItAsks(t *testing.T) {
	for sets, isCured := range map[string]bool{
		"repeat=19 output.receivers=false":                     true,
		"repeat=20 output.receivers=true":                      true,
		"repeat=20 output.receivers=false":                     false,
		"repeat=20 output.receivers=false output.cure_runs=40": true,
	} {
		v := judge(t, adviceInput("idle-outage-blamed"), strings.Fields(sets)...).verdicts[0]
		if len(v.Cure) > 0 != isCured {
			t.Errorf("with %s: %s", sets, v.Text)
		}
	}
}
