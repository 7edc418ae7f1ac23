package topology

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestAFilesCaveatsAreRepeatedWithTheirCounts(t *testing.T) {
	const text = `from,to,delay_ms,loss,loss_low,loss_high,lost_packets,caveat
s,a,1,0.001,0,0.002,3,"a guess, mostly; too few losses"
a,b,1,0.002,0,0.003,30,"a guess, mostly"
a,c,1,0.002,0,0.003,30,
`
	const want = "caveat on 2 links: a guess, mostly; caveat on 1 link: too few losses"
	if note := Must(Parse("net.csv", []byte(text), ReadOptions{})).Note(); note != want {
		t.Errorf("the note is %q", note)
	}
}
