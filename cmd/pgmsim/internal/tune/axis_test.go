package tune

import (
	"fmt"
	"testing"
)

func TestTheValuesOfAKeyGoBySizeOrElseByTheirOrder(t *testing.T) {
	for _, c := range []struct {
		key      string
		values   []string
		sizes    []float64
		isListed bool
	}{
		{"placement.servers", []string{"3", "1", "3"}, []float64{3, 1, 3}, false},
		{"protocol.nak_backoff", []string{"2s", "0", "500us"}, []float64{2000, 0, 0.5}, false},
		{"protocol.rate_limit", []string{"2Mbps", "none", "8kbps"}, []float64{2000, inf, 8}, false},
		{"protocol.window", []string{"2kB", "unlimited", "1KiB"}, []float64{2000, inf, 1024}, false},
		{"protocol.store", []string{"9 packets", "1 packet", "4", "none"}, []float64{9, 1, 4, inf}, false},
		{"protocol.data_retries", []string{"unlimited", "2"}, []float64{inf, 2}, false},
		{"protocol.spm_request", []string{"5ms", "none"}, []float64{5, 0}, false},
		{"protocol.fec_on_demand", []string{"true", "false"}, []float64{1, 0}, false},
		{"protocol.heartbeats", []string{"[1s, 2s, 4s]", "[]", "[9s]"}, []float64{3, 0, 1}, false},
		{"protocol.window", []string{"500", "2s", "500", "7"}, []float64{0, 1, 0, 2}, true},
		{"protocol.window", []string{"2s", "1"}, []float64{0, 1}, true},
		{"protocol.profile", []string{"zeromq", "local", "ns2"}, []float64{0, 1, 2}, true},
	} {
		points := pointsAt(c.values...)
		a := newAxis(c.key, 0, points)
		var sizes []float64
		for _, p := range points {
			sizes = append(sizes, a.at(p))
		}
		same(t, fmt.Sprint(c.values), sizes, c.sizes)
		same(t, fmt.Sprint(c.values, " go by their order"), a.isListed, c.isListed)
	}
}
