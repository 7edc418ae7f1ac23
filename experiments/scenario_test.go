package experiments

import (
	"path/filepath"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
)

func TestWhatShowsOnlyOnTheTreeIsRefusedBeforeWriting(t *testing.T) {
	home := t.TempDir()
	net := Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,1,0.9\na,r,1,0\nx,y,1,0\n")
	refuses := func(text, want string) {
		t.Helper()
		dir := filepath.Join(home, "out")
		e, err := Load(Write(t, home, "c.yaml", text), "topology.file="+net)
		if err == nil {
			_, err = e.Prepare(t.Context(), Options{Dir: dir})
		}
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) || exists(dir) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	refuses("placement: {nodes: [r]}", "is a leaf")
	refuses("sweep: {placement.nodes: [[a], [nobody]]}",
		`(placement.nodes=[nobody]): placement.nodes: there is no node "nobody"`)
	refuses("topology.receivers: [y]", "cannot be reached")
	refuses("drops: [{from: s, to: r, kind: ODATA, nth: 1}]", "no link from")
	refuses("drops: [{from: s, to: a, kind: NAK, nth: 1}]", "swap from and to")
	refuses("topology.burst_length: 2", "raise topology.burst_length to 10")
	refuses("{traffic.control: rmtp2, protocol.profile: ns2}", "would stall")
	refuses("protocol: {ncf_wait: 0ms}", "1ms or more")
	refuses("traffic: {rate: 10Gbps, duration: 1h}", "a billion packets")
}
