package role

import (
	"testing"
	"unsafe"
)

// checkReserved allows for the arrays that were outgrown on the way, and for what the elements point to.
func checkReserved(t *testing.T, what string, reserved, elements int, size uintptr) {
	t.Helper()
	if used := elements * int(size); reserved < used || reserved > 4*used {
		t.Errorf("%d bytes are reserved for %s, which take %d", reserved, what, used)
	}
}

func TestAReceiverReservesTheMemoryOfItsGapsAndGroups(t *testing.T) {
	r := receiverRig(t, receiverSetup()).given("ODATA 128")
	forGaps := rigBytes - r.freeBytes
	if want := (4 + 8 + 16 + 32 + 64 + 128) * int(unsafe.Sizeof(gap{})); forGaps != want {
		t.Errorf("%d bytes are reserved for 128 gaps, want %d", forGaps, want)
	}
	r = receiverRig(t, paritySetup()).given("ODATA 128")
	checkReserved(t, "32 groups", rigBytes-r.freeBytes-forGaps, 32, unsafe.Sizeof(group{}))
}

func TestAStateTableReservesMemoryOnlyForStatesThatLast(t *testing.T) {
	r := newRig(t)
	var table stateTable
	for seq := range int32(1000) {
		table.obtain(r, 0, seq)
	}
	checkReserved(t, "1000 states", rigBytes-r.freeBytes, len(table.places), unsafe.Sizeof(repairState{}))
	if len(table.places) != 1024 {
		t.Errorf("1000 states in a row have %d places, want 1024", len(table.places))
	}

	table = stateTable{}
	table.obtain(r, 0, 0)
	for seq := range int32(1000) {
		state, _ := table.obtain(r, 0, leastPlaces*(seq+1)) // in the place of the first
		state.end()
	}
	if len(table.places) != leastPlaces {
		t.Errorf("two states at a time have %d places", len(table.places))
	}
}
