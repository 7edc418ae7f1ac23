package topology

import (
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestAPingsSummaryIsARoundTripInEveryFormat(t *testing.T) {
	for format := range oneLinkIn() {
		for _, pairs := range []string{
			"min 6 avg 8 max 20",
			"latency_min 6 latency_avg 8",
			"AvgDelay 8 MaxDelay 20",
			"mean_us 8000 stddev_us 5",
			"latency 8 sent 10 received 10",
			"owd_avg 4 owd_max 20",
			"delay 4 rtt_avg 30 rtt_max 40",
			"avg_latency 4",
		} {
			checkRead(t, oneLinkIn(strings.Fields(pairs)...)[format], "a>b 4 0")
		}
	}
	checkRead(t, "from,to,avg_latency\na,b,4\n", "a>b 4 0", `"avg_latency" is read as one way`)
}

func TestRepeatedMeasurementsAreSamplesOfOneLink(t *testing.T) {
	checkRead(t, "from,to,rtt,loss_pct\na,b,8,0\na,b,12,10\na,b,timeout,100\na,b,,100\n", "a>b 5 0.525", "the 4 from")
	checkRead(t, "from,to,seq,rtt\na,b,1,8\na,b,2,\na,b,3,*\na,b,4,16\n", "a>b 6 0.5")
	checkRead(t, "from,to,rtt,sent,received\na,b,8,90,90\na,b,12,10,5\n", "a>b 5 0.05")
	checkRead(t, "timestamp,from,to,delay_ms,loss,bw_mbps\n1,a,b,2,0.01,10\n2,a,b,4,,30\n", "a>b 3 0.01 2e+07")
	checkRead(t, `[{"from":"a","to":"b","date":"1","owd":2},{"from":"a","to":"b","date":"2","owd":6}]`, "a>b 4 0")
	checkRead(t, "from,to,rtt\na,b,8\na,b,0\na,b,-1\na,b,12\n", "a>b 5 0.5")
	checkRead(t, "from,to,circuit,rtt\na,b,fibre,8\na,b,satellite,600\na,b,fibre,12\n", "a>b 5 0", "parallel links")
	checkRead(t, "from,to,rtt,bw_mbps\na,b,8,10\na,b,600,1\n", "a>b 4 0 1e+07", "parallel links")
	checkRead(t, `{"multigraph": true, "links": [["a","b",{"rtt":8}], ["a","b",{"rtt":60}]]}`,
		"a>b 4 0", "parallel links")
	tree := checkRead(t, "from,to,rtt\na,b,8\nb,a,*\nb,a,20\na,b,12\n", "a>b 5 0")
	checkUpLink(t, tree, "b", Link{DelayMs: 10, Loss: 0.5, BandwidthBps: 100e6}, true)
}

func matrixForms() []string {
	return []string{
		"| | a | b | c |\n|---|:-:|--:|---|\n| **a** | 0 | 4 | 9 |\n| **b** | 4 | 0 | 3 |\n| c | 9 | 3 | 0 |\n",
		"# RTT\n\nsite | a | b | c\n--- | --- | --- | ---\na | - | 8 | 18\nb | 8 | - | 6\nc | 18 | 6 | -\n",
		"a,b,c\n0.1,4,9\n4,0.2,3\n9,3,0.1\n",
		`{"a": {"b": 4, "c": 9}, "b": {"b": 0.1, "c": "3ms"}}`,
		`{"ping": {"a": {"b": 8, "c": null}, "b": {"c": 6}}}`,
		`{"unit": "us", "metric": "rtt", "loss": {"a": {"a": 1}}, "times": {"a": {"b": 8000}, "b": {"c": 6000}}}`,
		"| | a | b | c |\n|--|--:|--:|--:|\n" +
			"| **a** | 0 | 4 | 9 |\n| **b** | 4 | 0 | 3 |\n| `c` | 9 | 3 | 0 |\n\nIn ms.\n",
		`{"a": {"b": {"delay": 4}}, "b": {"c": {"rtt": 6}}}`,
		`{"nodes": ["a", "b", "c"], "matrix": [[0, 4, 9], [4, 0, 3], [9, 3, 0]]}`,
	}
}

func TestAMatrixIsReadInEachOfItsForms(t *testing.T) {
	for _, text := range matrixForms() {
		checkRead(t, text, "a>b 4 0; b>c 3 0")
	}
	checkRead(t, "[[0, 4, 9], [4, 0, 3], [9, 3, 0]]", "0>1 4 0; 1>2 3 0")
	checkRead(t, "1,5,10\n30,2,10\n8,9,3\n", "1>5 10 0", "no header")
	for _, text := range []string{"a,b\n9,8\n8,9\n", `{"a": {"b": 8}, "b": {"a": 8}}`} {
		got := rows(Must(treeFrom("f", text, ReadOptions{Format: "rtt-matrix"}, Values{}, TreeOptions{})))
		if got != "a>b 4 0" {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestAMatrixOfRatesGivesNoDelaysUnawares(t *testing.T) {
	checkRead(t, ",a,b\na,0,0.02\nb,0.02,0\n", "a>b 0.02 0", "may be loss rates")
	checkRefused(t, "drop probability,a,b\na,0,0.02\nb,0.02,0\n", "does not hold delays")
	notes := checkRead(t, "ms,a,b\na,0,0.02\nb,0.02,0\n", "a>b 0.02 0").Note()
	if strings.Contains(notes, "loss rates") {
		t.Error(notes)
	}
}

func TestTheGuessedNodesOfATreeAreNamed(t *testing.T) {
	const text = `graph [ node [ id a Latitude 0 Longitude 0 ] node [ id b Latitude 0 Longitude 9 ]
		node [ id c label "Far" ] node [ id d ]
		edge [ source a target b ] edge [ source b target c ] edge [ source a target d ] ]`
	warnings := func(receiver string) []string {
		tree := Must(treeFrom("f", text, ReadOptions{}, Values{}, TreeOptions{Receivers: []string{receiver}}))
		return slices.DeleteFunc(tree.Notes(), func(note string) bool { return !strings.HasPrefix(note, "warning") })
	}
	for receiver, want := range map[string]string{
		"c": `no coordinates for "c" ("Far");`,
		"b": `"b", at latitude 0.0 and longitude 9.0, 1001 km`,
	} {
		if got := warnings(receiver); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: got %q, want %q", receiver, got, want)
		}
	}
}
