package role

import (
	"slices"
	"testing"
)

// Section 8.
func TestWhichKindsGoUpAndWhichAreData(t *testing.T) {
	for kind := range Kind(Kinds) {
		if kind.GoesUp() != slices.Contains([]string{"NAK", "NNAK", "SPMR", "POLR", "ACK"}, kind.String()) {
			t.Errorf("GoesUp is %t for %s", kind.GoesUp(), kind)
		}
		if kind.IsData() != slices.Contains([]string{"ODATA", "RDATA"}, kind.String()) {
			t.Errorf("IsData is %t for %s", kind.IsData(), kind)
		}
	}
	if name := Kind(200).String(); name != "unknown" {
		t.Errorf("kind 200 is called %s", name)
	}
}
