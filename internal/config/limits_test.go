package config

import (
	"strings"
	"testing"
)

func TestEachLimitHoldsAtBothEnds(t *testing.T) {
	const most, tooMany = "2147483647", "2147483648"
	const month, overAMonth = "720h", "2592000001ms"
	const drop = "{from: 1, to: 2, kind: NAK, nth: "
	for _, c := range []struct {
		keys            string
		inside, outside []string
		limit           string // that each error names
	}{
		{"repeat", []string{"1", "1e6"}, []string{"0", "1000001", "1.5", "x", "2 packets"}, "from 1 to 1000000"},
		{"seed topology.seed", []string{"0", "18446744073709551615"}, []string{"-1", "18446744073709551616"},
			"a whole number of 0 or more"},
		{"memory_limit", []string{"1MiB"}, []string{"1048575"}, "a size of 1MiB or more"},
		{"memory_limit protocol.window", []string{"1024TiB"}, []string{"1125899906842625B"}, "too large"},
		{"topology.nodes", []string{"2", "2e6"}, []string{"1", "2000001", "1e10"}, "from 2 to 2000000"},
		{"topology.fanout", []string{"1", "2e6"}, []string{"0", "2000001"}, "from 1 to 2000000"},
		{"topology.receivers", []string{"1", most}, []string{"0", tooMany}, "is no number of leaves"},
		{"topology.queue", []string{"1", "1B"}, []string{"0", "0B", "0s", "1s"}, "write 1 or more packets"},
		{"topology.burst_length", []string{"1", "10000"}, []string{"0", "0.99", "10000.1"}, "from 1 to 10000, or none"},
		{"topology.loss topology.upstream_loss", []string{"0", "1"}, []string{"-0.01", "101%"}, "0 to 1"},
		{"placement.servers traffic.packets traffic.messages traffic.window",
			[]string{"1"}, []string{"0"}, "a whole number of 1 or more"},
		{"placement.servers traffic.packets traffic.messages protocol.store",
			[]string{most}, []string{tooMany}, "too large"},
		{"placement.budget", []string{"10000"}, []string{"9999"}, "of 10000 or more"},
		{"placement.time_limit", []string{"1ns"}, []string{"0"}, "a time above 0"},
		{"traffic.rate protocol.rate_limit protocol.repair_rate_limit",
			[]string{"1bps", "1Tbps"}, []string{"0bps", "0.9bps"}, "1bps or more"},
		{"traffic.packet_size", []string{"1", "65kB"}, []string{"0", "65001", "3GB"}, "a size from 1 to 65000"},
		{"traffic.message_size", []string{"1", "64MiB"}, []string{"0", "67108865"}, "from 1 to 64MiB"},
		{"traffic.message_rate", []string{"1000M/s"}, []string{"1000000001/s"}, "to 1000000000"},
		{"traffic.message_rate", []string{"1/h"}, []string{"0/s"}, "above 0"},
		{"traffic.message_interval", []string{"1ns"}, []string{"0s"}, "the interval is 0"},
		{"traffic.burst_size", []string{"1", "1e6"}, []string{"0", "1000001"}, "from 1 to 1000000"},
		{"traffic.duration traffic.drain protocol.repair_hold protocol.first_spm protocol.spm_request " +
			"protocol.router_elimination protocol.nak_backoff", []string{"0"}, []string{"-1ns"}, "of 0 or more"},
		{"traffic.duration protocol.router_data_wait protocol.heartbeats protocol.window protocol.data_wait",
			[]string{month}, []string{overAMonth}, "30 days"},
		{"protocol.nak_backoff protocol.ncf_wait protocol.data_wait", []string{"1000rtt+720h"},
			[]string{"1000.1rtt", "720h+1ms", strings.Repeat("720h+", 7117) + "0"},
			"within 30 days, and the round trips from 0 to 1000"},
		{"protocol.adaptive_backoff", []string{"1ms..720h"}, []string{"1ms", "1ms.." + overAMonth},
			"no range of times"},
		{"protocol.join_history", []string{"0", "1e9"}, []string{"-1", "1000000001"}, "from 0 to 1000000000, or none"},
		{"protocol.wait_growth", []string{"1", "16"}, []string{"0", "0.99", "16.01", "2s", "x"},
			"a factor from 1 to 16"},
		{"protocol.ncf_retries protocol.data_retries", []string{"0", most}, []string{"-1", tooMany},
			"from 0 to 2147483647, or unlimited"},
		{"protocol.nak_list", []string{"1", "63"}, []string{"0", "64", "100", tooMany},
			"is not allowed; write a whole number from 1 to 63, or none"},
		{"protocol.fec_group", []string{"0", "2", "128"}, []string{"-1", "1", "129"}, "from 2 to 128"},
		{"protocol.fec_proactive", []string{"0"}, []string{"-1"}, "of 0 or more, or none"},
		{"protocol.mtu", []string{"128", "65000"}, []string{"0", "127", "65001"}, "from 128 to 65000"},
		{"protocol.opening_spms", []string{"0", "100"}, []string{"-1", "101"}, "from 0 to 100"},
		{"protocol.spm_interval", []string{"0", "1ms"}, []string{"999999ns"}, "of 1ms or more, or none"},
		{"protocol.heartbeats", []string{"[1s, 1ms]"}, []string{"[1s, 0]", "999999ns"}, "of 1ms or more"},
		{"protocol.router_nak_repeat protocol.router_ncf_wait protocol.router_data_wait",
			[]string{"1ms"}, []string{"0", "999999ns"}, "a time of 1ms or more"},
		{"drops", []string{drop + "1}", drop + most + "}"}, []string{drop + "0}", drop + tooMany + "}"}, "nth: "},
		{"plot.width plot.height", []string{"30mm", "100cm"}, []string{"29.9mm", "1000.1mm"}, "from 30mm to 1000mm"},
		{"plot.y_lines", []string{"-1e15", "1e15"}, []string{"-1.1e15", "1.1e15", "x"}, "no height for a line"},
	} {
		for key := range strings.FieldsSeq(c.keys) {
			for _, written := range c.inside {
				if _, err := apply(Named(key), written, new(Settings)); err != nil {
					t.Error(err)
				}
			}
			for _, written := range c.outside {
				_, err := apply(Named(key), written, new(Settings))
				expectRefusal(t, key+"="+written, err, c.limit)
			}
		}
	}
}

func TestAValueOfTheWrongKindIsExplained(t *testing.T) {
	for setting, want := range map[string]string{
		"simulate=1":                  `"1" is not one of true, false`,
		"traffic.file=''":             "is empty; give it a value",
		"traffic.rate=fast":           "is not a rate",
		"traffic.packet_size=5s":      "write a size from 1 to 65000",
		"traffic.message_interval=x":  "is not a time",
		"placement.time_limit=x":      "is not a time",
		"topology.receivers=[]":       "the list is empty",
		"topology.burst_length=2s":    "is not a mean number of packets",
		"topology.burst_length=x":     "is not a mean number of packets",
		"protocol.spm_request=x":      "(or write none)",
		"protocol.window=x":           "or a number of packets, or bytes such as 4MB (or write unlimited)",
		"protocol.ncf_wait=-1rtt":     "or round trips such as 1.25rtt+1ms",
		"protocol.adaptive_backoff=x": "is not a time",
		"plot.width=85":               "is not a length",
		"plot.width=mm":               "is not a length",
		"plot.formats=[]":             "is empty; list some of",
		"plot.names=a":                "renames nothing",
		"plot.names={a: ''}":          `"a": is empty`,

		"drops={from: 1, to: 2, kind: NAK, nth: 0}":  `nth: "0" is not a whole number of 1 or more`,
		"drops={from: 1, to: 2, kind: DATA, nth: 1}": "did you mean odata?",
		"drops={from: 1, to: 2, kind: ODATA}":        "has no field nth; write it as in {from: 1,",
		"drops={from, to, kind: RDATA, nth: 1}":      "from: takes one value",
		"failures={node: a}":                         "has no field at",
		"hosts={passive: true}":                      "has no field node",
		"hosts=a":                                    "has no field node",
		"hosts={node: a, pasive: true}":              `"pasive" is no field here`,
		"hosts={node: a, node: b}":                   "node is given twice",
		"hosts={node: a, read_rate: 5}":              "read_rate: \"5\" is not a rate of messages",
		"hosts={node: a, leaves_at: 0}":              "does not leave after it joins",
		"hosts={node: a, leaves_at: x}":              "leaves_at: \"x\" is not a time",
		"links={from: a}":                            "has no field to",
		"links={to: a, burst_length: 0.5}":           `burst_length: "0.5" is less than a packet`,
		"links={to: a, outages: [1s]}":               `"1s" is not an outage`,
	} {
		key, written, _ := strings.Cut(setting, "=")
		_, err := apply(Named(key), written, new(Settings))
		expectRefusal(t, setting, err, want)
	}
}
