// Package replay reads traffic from a CSV file or a packet capture, and the PGM packets of a capture.
// It keeps none of them in memory.
package replay

import (
	"bufio"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"iter"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// An Opener gives a file's content from its start, as often as it is called.
type Opener func() (io.ReadCloser, error)

// A File is traffic that has been read to its end, and found sound.
type File struct {
	Digest    string // of the messages, so it is the same however they were saved
	Count     int
	IsCapture bool
	Notes     []string

	name    string
	open    Opener
	flows   Filter
	decimal byte // the decimal mark of a CSV file, or unknownMark
}

// errStop ends a reading early, and is no fault.
var errStop = errors.New("stopped")

// Open checks a whole file. The name is for errors, and flows picks one flow if the file is a capture.
func Open(name string, open Opener, flows Filter) (*File, error) {
	f := &File{name: name, open: open, flows: flows}
	if err := f.read(f.inspect); err != nil {
		return nil, err
	}
	digest := sha256.New()
	var cells []byte
	notes, err := f.scan(func(m pgm.Message) error {
		f.Count++
		cells = binary.BigEndian.AppendUint64(cells[:0], uint64(m.At))
		cells = binary.BigEndian.AppendUint32(cells, uint32(m.Bytes))
		_, err := digest.Write(cells)
		return err
	})
	if errors.Is(err, errSeveralFlows) || err == nil && f.Count == 0 && f.IsCapture {
		return nil, f.read(f.explainFlows)
	}
	if err != nil {
		return nil, err
	}
	if f.Count == 0 {
		return nil, badinput.Errorf("%s: there are no rows below the header; add one for each message", name)
	}
	f.Digest = hex.EncodeToString(digest.Sum(nil))
	f.Notes = notes
	return f, nil
}

// Messages reads the file again. Times count from the first message.
func (f *File) Messages(yield func(pgm.Message, error) bool) {
	_, err := f.scan(func(m pgm.Message) error {
		if !yield(m, nil) {
			return errStop
		}
		return nil
	})
	if err != nil && !errors.Is(err, errStop) {
		yield(pgm.Message{}, err)
	}
}

// Cut keeps the messages before a time, and at most so many. Either limit may be 0, for none.
func Cut(messages iter.Seq2[pgm.Message, error], before sim.Time, most int) iter.Seq2[pgm.Message, error] {
	return func(yield func(pgm.Message, error) bool) {
		count := 0
		for m, err := range messages {
			if err == nil && before > 0 && m.At >= before {
				return
			}
			count++
			if !yield(m, err) || count == most {
				return
			}
		}
	}
}

func (f *File) scan(take func(pgm.Message) error) (notes []string, err error) {
	err = f.read(func(in *bufio.Reader) error {
		if f.IsCapture {
			notes, err = f.scanFlow(in, take)
		} else {
			notes, err = f.scanTable(in, take)
		}
		return err
	})
	return notes, err
}

const bufferBytes = 64 << 10

// read passes the file's content to use, unpacked if it is gzip.
func (f *File) read(use func(*bufio.Reader) error) error {
	file, err := f.open()
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	in := bufio.NewReaderSize(file, bufferBytes)
	if !startsWith(in, "\x1f\x8b") {
		return use(in)
	}
	unpacked, err := gzip.NewReader(in)
	if err != nil {
		return unreadable(f.name, err)
	}
	return use(bufio.NewReaderSize(unpacked, bufferBytes))
}

func startsWith(in *bufio.Reader, marks ...string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool {
		head, _ := in.Peek(len(mark)) // whoever reads on meets the same error
		return string(head) == mark
	})
}

// inspect finds what kind of file it is, by its content.
func (f *File) inspect(in *bufio.Reader) error {
	_, err := in.Peek(1)
	switch {
	case errors.Is(err, io.EOF):
		return badinput.Errorf("%s: the file is empty; give a capture, or CSV with the header time_ms,bytes", f.name)
	case err != nil:
		return unreadable(f.name, err)
	case isCapture(in):
		f.IsCapture = true
		return nil
	}
	if err := f.refusePacked(in); err != nil {
		return err
	}
	return f.findDecimalMark(in)
}

func (f *File) refusePacked(in *bufio.Reader) error {
	switch {
	case startsWith(in, "PK\x03\x04", "\xd0\xcf\x11\xe0"):
		return badinput.Errorf("%s: this is a workbook or an archive; save the sheet as CSV, or unpack it", f.name)
	case startsWith(in, "\x28\xb5\x2f\xfd", "\x04\x22\x4d\x18", "\xfd7zXZ", "BZh9"):
		return badinput.Errorf("%s: the file is compressed, and not with gzip; unpack it", f.name)
	}
	return nil
}

// unreadable words a fault in a file's bytes.
func unreadable(where string, err error) error {
	switch {
	case badinput.Is(err), errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return badinput.Errorf("%s: the file is truncated here; get the whole of it, or keep the part before", where)
	}
	return badinput.Errorf("%s: the file is malformed here (%.100s); get a sound copy, or keep the part before",
		where, err.Error())
}

// A meter keeps one record from taking the rest of a file into memory, as a damaged length or an open quote would.
type meter struct {
	in        io.Reader
	usedBytes int // since the record began
}

const mostRecordBytes = 16 << 20

var errLongRecord = errors.New("one record is longer than 16 MiB")

func (m *meter) Read(p []byte) (int, error) {
	if m.usedBytes > mostRecordBytes {
		return 0, errLongRecord
	}
	n, err := m.in.Read(p)
	m.usedBytes += n
	return n, err
}
