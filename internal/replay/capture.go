package replay

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"pgmsim/internal/base/badinput"
)

const pcapngMagic = "\x0a\x0d\x0d\x0a"

// isCapture knows pcapng, and pcap in both byte orders with microseconds or nanoseconds.
func isCapture(in *bufio.Reader) bool {
	return startsWith(in, pcapngMagic, "\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d")
}

// A frame is one packet of a capture. Its data lasts until the next is read.
type frame struct {
	number int // from 1, as Wireshark counts
	atNs   int64
	link   layers.LinkType
	view
}

// A captureReader gives the next frame without its number, or io.EOF at a clean end.
type captureReader func() (frame, error)

// eachFrame passes on every packet of a capture.
func (f *File) eachFrame(in *bufio.Reader, take func(frame) error) error {
	newReader := newPcapReader
	if startsWith(in, pcapngMagic) {
		newReader = newPcapngReader
	}
	metered := &meter{in: in}
	next, err := newReader(metered)
	if err != nil {
		return unreadable(f.name+": the capture's header", err)
	}
	for number := 1; ; number++ {
		metered.usedBytes = 0
		fr, err := next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errNoUsableTime):
			return badinput.Errorf("%s: %w", f.wherePacket(number), err)
		case err != nil:
			return unreadable(f.wherePacket(number), err)
		}
		fr.number = number
		if err := take(fr); err != nil {
			return err
		}
	}
}

func (f *File) wherePacket(number int) string { return fmt.Sprintf("%s: packet %d", f.name, number) }

var errNoUsableTime = errors.New("it has no time in decimal parts of a second; " +
	"convert the capture with editcap -F nsecpcap, or capture again with times")

func newFrame(data []byte, info gopacket.CaptureInfo, link layers.LinkType) frame {
	return frame{
		atNs: info.Timestamp.UnixNano(),
		link: link,
		view: view{data: data, wireBytes: max(info.Length, len(data))},
	}
}

func newPcapReader(in io.Reader) (captureReader, error) {
	r, err := pcapgo.NewReader(in)
	if err != nil {
		return nil, err
	}
	return func() (frame, error) {
		data, info, err := r.ZeroCopyReadPacketData()
		if errors.Is(err, io.EOF) && info.CaptureLength > 0 { // a record's header, and none of its data
			err = io.ErrUnexpectedEOF
		}
		return newFrame(data, info, r.LinkType()), err
	}, nil
}

func newPcapngReader(in io.Reader) (captureReader, error) {
	r, err := pcapgo.NewNgReader(in, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	if err != nil {
		return nil, err
	}
	return func() (frame, error) {
		data, info, err := r.ZeroCopyReadPacketData()
		if err != nil {
			return frame{}, err
		}
		card, err := r.Interface(info.InterfaceIndex)
		if err != nil {
			return frame{}, err
		}
		// pcapgo rounds the length of a binary tick to whole nanoseconds, which bends the times.
		if info.Timestamp.IsZero() || card.TimestampResolution.Binary() {
			return frame{}, errNoUsableTime
		}
		return newFrame(data, info, card.LinkType), nil
	}, nil
}

func (f *File) emptyCapture() error {
	return badinput.Errorf("%s: the capture is empty; capture again while the traffic flows", f.name)
}

func (f *File) unknownLink(fr frame) error {
	return badinput.Errorf("%s: link type %d is not read; capture on Ethernet, loopback, raw IP or Linux's any",
		f.name, fr.link)
}
