package results

import (
	"testing"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/units"
)

func TestAFigureHasTheDigitsThatItsSizeAndIntervalWarrant(t *testing.T) {
	const count, ratio = "total_naks", "model_over_lp"
	for _, c := range []struct {
		figure     string
		mean, half float64
		want       string
	}{
		{makespan, nan, nan, "-"}, {makespan, inf, nan, "inf"}, {makespan, -inf, nan, "-inf"},
		{makespan, 0, nan, "0.00"}, {makespan, 0.5, nan, "0.500"}, {makespan, -9.8764, 0.09, "-9.876 ± 0.090"},
		{makespan, 9.87, 0.1, "9.9 ± 0.1"}, {makespan, 10, nan, "10.0"}, {makespan, 12, 0.04, "12.00 ± 0.04"},
		{makespan, 999.94, 49.9, "999.9 ± 49.9"}, {makespan, 1000, nan, "1000"}, {makespan, 120.4, 50, "120 ± 50"},
		{count, 7, nan, "7"}, {count, 7, 0.5, "7.0 ± 0.5"}, {count, 1, 0.5, "1.0 ± 0.5"}, {count, 0.25, nan, "0.25"},
		{count, 0.01, nan, "0.01"}, {count, 0.015, 0.02, "0.01 ± 0.02"}, {count, 0.0004, nan, "0.0004"},
		{count, 999_999_999, nan, "999999999"}, {count, 1e9, 5, "1.00e+09"}, {ratio, 2, nan, "2.000"},
	} {
		check(t, "the figure", show(c.figure, interval.Estimate{Mean: c.mean, Half: c.half}), c.want)
	}
	for pct, want := range map[float64]string{0: "0%", 1.26: "1.3%", 99.4: "99%", 99.6: "over 99%", 100: "100%"} {
		check(t, "the share", showShare(pct), want)
	}
	for unit, want := range map[units.Unit]string{
		units.Milliseconds: "1.23 s", units.None: "1234", units.Ratio: "1234", units.Bytes: "1234 bytes",
	} {
		check(t, "the level", levelInWords(1234, unit), want)
	}
}

func TestASweptValueIsPutIntoWords(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{methodKey, "longpath", "longpath"}, {serversKey, "1", "1 server"}, {serversKey, "2", "2 servers"},
		{serversKey, "10%", "servers 10%"}, {"protocol.fec_on_demand", "true", "parity on demand"},
		{"protocol.fec_on_demand", "false", "no parity on demand"}, {"placement.nodes", "[]", "no servers"},
		{"placement.nodes", "[a, b]", "servers at a, b"}, {"placement.nodes", "[a", "servers at [a"},
		{"protocol.window", "64", "sender's window 64 packets"}, {"protocol.window", "2s", "sender's window 2s"},
		{"protocol.ncf_retries", "5", "retries for an NCF 5"}, {"new.key", "true", "new.key true"},
		{"new.key", "none", "new.key none"},
	} {
		s := Summary{plan: sweepOf(1, c.key+"=x").Plan}
		check(t, "the phrase", s.sweptKey(0).phrase(c.value), c.want)
	}
}
