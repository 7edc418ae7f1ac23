package experiments

import (
	"slices"
	"strings"
	"testing"

	"pgmsim/experiments/internal/verdict"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

func findingsOf(t *testing.T, config string, sets []string) []*pb.Finding {
	s := Must(Must(Load(config, sets...)).Scenario(t.Context(), ""))
	return verdict.Find(s, Must(pgm.Run(t.Context(), s)))
}

// Each failure has to get its first cause. With the cure that the verdict names, the symptom has to be gone.
func TestTheNamedCureWorks(t *testing.T) {
	Long(t)
	figures := func(name string) string { return Path("testdata", "inputs", "figures", name+".yaml") }
	small := Write(t, t.TempDir(), "small.yaml", "topology: {nodes: 20, loss: 3%}\nplacement: {servers: 3}")
	for _, c := range []struct{ config, sets, code string }{
		{"nak-storm", "protocol.repair_hold=0ms", "repairs_overflow"},
		{"small-window", "protocol.window=100", "small_window"},
		{"burst-loss", "protocol.window=1s topology.burst_length=40", "small_window"},
		{"tail-loss", "protocol.heartbeats=none traffic.drain=10s topology.loss=5%", "few_heartbeats"},
		{"throughput", "traffic.control=rmtp2 placement.method=none traffic.duration=5s", "small_ack_window"},
		{"table4", "protocol.profile=ns2 placement.method=maxdegree", "long_elimination"},
		{figures("unsent"), "", "rate_limit"},
		{figures("no-cause"), "", "naks_unconfirmed"},
		{small, "protocol.store=3", "small_store"},
		{small, "protocol.data_retries=0", "few_data_retries"},
		{small, "protocol.profile=openpgm protocol.window=5000 protocol.receive_window=20", "small_receive_window"},
		{small, "protocol.profile=zeromq protocol.opening_spms=0 protocol.spm_request=none", "no_spm"},
		{small, "protocol.profile=zeromq topology.burst_length=1 topology.loss=15% protocol.window=none", "no_spm"},
		{small, "protocol.window=50 links=[{to:1,outages:[2s..5s]}]", "long_outage"},
		{small, "protocol.profile=ns2 placement.servers=1 traffic.packets=20 topology.loss=10%", "tail_unnoticed"},
		{"crying-baby", "hosts=[{node:w3,joins_at:1s}] links=[{to:w3,outages:[1s..1.1s]}]", "late_join"},
		{
			"crying-baby", "protocol.profile=openpgm placement.repairers=[core] failures=[{node:core,at:0s}]",
			"small_window",
		},
		{small, "protocol.fec_group=128 protocol.fec_on_demand=true protocol.window=130", "small_window"},
		{small, "protocol.fec_group=8 protocol.fec_proactive=8 protocol.rate_limit=600kbps", "rate_limit"},
		{small, "links=[{to:1,outages:[2s..100s]}]", "lasting_outage"},
		{small, "topology.bandwidth=400kbps", "slow_link"},
		{small, "traffic.burst_size=200 topology.queue=5 protocol.window=200 protocol.repair_hold=1s", "full_queue"},
	} {
		var sets []string
		for set := range strings.FieldsSeq(c.sets) {
			sets = append(sets, strings.ReplaceAll(set, ":", ": "))
		}
		findings := findingsOf(t, c.config, sets)
		if len(findings) == 0 || findings[0].Code != c.code {
			t.Errorf("%s %s: got %v, want %s", c.config, c.sets, findings, c.code)
			continue
		}
		ill := findings[0]
		t.Logf("%s; %s=%s", ill.Cause, ill.CureKey, ill.CureValue)
		after := findingsOf(t, c.config, append(sets, ill.CureKey+"="+ill.CureValue))
		if slices.ContainsFunc(after, func(f *pb.Finding) bool { return f.Code == ill.Code }) {
			t.Errorf("%s %s: after %s=%s there is still %v", c.config, c.sets, ill.CureKey, ill.CureValue, after)
		}
	}
}

func TestTheCureForAHostWorks(t *testing.T) {
	for field, ill := range map[string]string{"read_rate": "10/s", "passive": "true"} {
		findings := findingsOf(t, "crying-baby", []string{"hosts=[{node: baby, " + field + ": " + ill + "}]"})
		if len(findings) == 0 || findings[0].CureKey != "hosts."+field {
			t.Fatalf("%s: got %v", field, findings)
		}
		cure := "hosts=[{node: baby, " + field + ": " + findings[0].CureValue + "}]"
		after := findingsOf(t, "crying-baby", []string{cure})
		if len(after) > 0 {
			t.Errorf("after %s there is still %v", cure, after)
		}
	}
}

func TestASoundRunGetsNoVerdict(t *testing.T) {
	for _, profile := range []string{"local", "hrm", "zeromq"} {
		findings := findingsOf(t, "crying-baby", []string{"protocol.profile=" + profile})
		if len(findings) > 0 {
			t.Errorf("%s: %v", profile, findings)
		}
	}
}
