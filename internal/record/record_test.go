package record

import (
	"encoding/binary"
	"errors"
	"testing"

	"google.golang.org/protobuf/proto"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record/pb"
)

func storeOne(t *testing.T) (Folder, []byte) {
	f := Folder(t.TempDir())
	Must(f.Adopt(t.Context(), &pb.Plan{}))
	w := Must(f.Create("r1"))
	for seq := range uint32(2) {
		Must(0, w.Put(&pb.Record{Deliveries: []*pb.Deliveries{{Seq: []uint32{seq}}}}))
	}
	Must(0, w.Commit(&pb.Run{Id: "r1", Metrics: &pb.Metrics{Servers: Number(3)}}))
	return f, []byte(Text(f.recordPath("r1")))
}

func TestARecordIsOnePlainMessage(t *testing.T) {
	_, data := storeOne(t)
	var r pb.Record
	Must(0, proto.Unmarshal(data, &r))
	if r.FormatVersion != 1 || len(r.Deliveries) != 2 || r.Run.Metrics.GetServers() != 3 || r.Checksum == nil {
		t.Errorf("got %v", &r)
	}
}

func TestEveryCutAndEveryFlippedBitIsFound(t *testing.T) {
	f, data := storeOne(t)
	check := func(data []byte) {
		Write(t, "", f.recordPath("r1"), string(data))
		if _, err := f.Read("r1", Reader{}); !errors.Is(err, ErrDamaged) {
			t.Fatalf("%x gave %v", data, err)
		}
	}
	for i := range 8 * len(data) {
		check(data[:i/8])
		data[i/8] ^= 1 << (i % 8)
		check(data)
		data[i/8] ^= 1 << (i % 8)
	}
}

func TestANewerFormatIsNotTakenForDamage(t *testing.T) {
	f, data := storeOne(t)
	body := data[:len(data)-checksumBytes]
	body[1]++ // the version
	sum := newChecksum()
	sum.Write(body)
	Write(t, "", f.recordPath("r1"), string(binary.LittleEndian.AppendUint32(append(body, checksumTag), sum.Sum32())))
	if _, err := f.Read("r1", Reader{}); !badinput.Is(err) {
		t.Errorf("got %v", err)
	}
}
