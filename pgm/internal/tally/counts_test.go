package tally

import (
	"fmt"
	"testing"

	"pgmsim/pgm/internal/role"
)

func TestEachNoteRaisesOnlyItsCounts(t *testing.T) {
	type byNode struct{ sender, server, receiver Counts }
	want := map[role.Action]byNode{
		role.Asked:      {sender: Counts{SenderNAKs: 1, NAKsHeard: 1}, server: Counts{NAKsHeard: 1}},
		role.AskedMore:  {sender: Counts{SenderListed: 1}},
		role.Repaired:   {Counts{SenderRepairs: 1, Repairs: 1}, Counts{Repairs: 1}, Counts{Repairs: 1}},
		role.Encoded:    {Counts{SenderParity: 1, Parity: 1}, Counts{Parity: 1}, Counts{Parity: 1}},
		role.GotNullNAK: {sender: Counts{NullNAKs: 1}, server: Counts{NullNAKs: 1}},
		role.Rebuilt:    {receiver: Counts{Rebuilt: 1}},
	}
	for action := role.Received; action <= role.Ignored; action++ {
		var got byNode
		note := role.Note{Action: action}
		got.sender.CountAtServer(true, note)
		got.server.CountAtServer(false, note)
		got.receiver.CountAtReceiver(note)
		same(t, fmt.Sprint("action ", action, " at the sender"), got.sender, want[action].sender)
		same(t, fmt.Sprint("action ", action, " at a server"), got.server, want[action].server)
		same(t, fmt.Sprint("action ", action, " at a receiver"), got.receiver, want[action].receiver)
	}
}
