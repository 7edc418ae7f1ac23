package session

import (
	"testing"

	"pgmsim/pgm/internal/role"
)

// The sizes are those of RFC 3208's diagrams, with IPv4: OPT_LENGTH has 4 bytes, OPT_NAK_LIST 4 and 4 for each number,
// OPT_NAK_BO_IVL and OPT_REDIRECT 12, and OPT_PARITY_GRP and OPT_CURR_TGSIZE 8.
func TestOptionsTakeTheirSizeOnTheWire(t *testing.T) {
	const payload = 1000
	w := Wire{GroupPackets: 8, FixedPayload: payload}
	w.HasOptions[role.RDATA] = true // so its header has OPT_LENGTH already
	for name, c := range map[string]struct {
		kind    role.Kind
		options role.Options
		want    int
	}{
		"a mark that has no field":   {role.NAK, role.Options{Bypass: true}, 0},
		"a list":                     {role.NAK, role.Options{More: []int32{5, 6, 7}}, 4 + 4 + 3*4},
		"a back-off":                 {role.NCF, role.Options{Backoff: 1}, 4 + 12},
		"a list and a back-off":      {role.NCF, role.Options{More: []int32{5}, Backoff: 1}, 4 + 8 + 12},
		"a repairer's address":       {role.POLR, role.Options{Repairer: 3}, 4 + 12},
		"parity":                     {role.Parity, role.Options{GroupEnd: 8, Index: 7}, payload},
		"more parity than data":      {role.Parity, role.Options{GroupEnd: 8, Index: 8}, payload + 4 + 8},
		"parity of a short group":    {role.Parity, role.Options{GroupEnd: 9}, payload + 4 + 8},
		"the end of a short group":   {role.RDATA, role.Options{GroupEnd: 1}, payload + 8},
		"a NAK for a short group":    {role.NAK, role.Options{GroupEnd: 5, Count: 1}, 0},
		"a repair that is passed on": {role.RDATA, role.Options{First: true}, payload},
	} {
		if got := w.Bytes(role.Packet{Kind: c.kind, Options: &c.options}); got != c.want {
			t.Errorf("%s: %d bytes, want %d", name, got, c.want)
		}
	}
}

func TestTheLeadIsTheHighestFirstCopy(t *testing.T) {
	var w Wire
	egress := Egress{toSubgroup: new(int64)}
	first := &role.Options{First: true}
	for _, c := range []struct {
		sent role.Packet
		lead int32
	}{
		{role.Packet{Kind: role.ODATA, Seq: 4}, 4},
		{role.Packet{Kind: role.RDATA, Seq: 2, Options: first}, 4},
		{role.Packet{Kind: role.RDATA, Seq: 9}, 4},
		{role.Packet{Kind: role.RDATA, Seq: 6, Options: first}, 6},
	} {
		w.Down(0, &egress, role.Subgroup, c.sent)
		if egress.lead != c.lead {
			t.Errorf("after %v the lead is %d, want %d", c.sent, egress.lead, c.lead)
		}
	}
}
