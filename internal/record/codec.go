// Package record stores finished runs, and the folder that holds them.
package record

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"io"
	"os"

	"github.com/golang/protobuf/proto" //nolint:staticcheck // deprecated, but the project's chosen codec
	"google.golang.org/protobuf/encoding/protowire"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
)

// formatVersion rises only with a change that older releases would misread.
const formatVersion = 1

// ErrDamaged says that a file is torn or altered.
var ErrDamaged = errors.New("damaged")

// Every file starts with its version, and ends with its checksum.
const (
	versionTag    = 1<<3 | byte(protowire.VarintType) // a tag has the field's number above its type
	checksumTag   = 15<<3 | byte(protowire.Fixed32Type)
	checksumBytes = 1 + crc32.Size
)

func newChecksum() hash.Hash32 { return crc32.New(crc32.MakeTable(crc32.Castagnoli)) }

// A Writer streams one message to disk in parts, which protobuf reads as their merger.
// Nothing of it shows before Commit.
type Writer struct {
	path string
	file *atomicfile.File
	sum  hash.Hash32
	err  error
}

func newWriter(path string) (*Writer, error) {
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, err
	}
	file.ProtectOld()
	w := &Writer{path: path, file: file, sum: newChecksum()}
	w.write([]byte{versionTag, formatVersion})
	return w, nil
}

func (w *Writer) write(data []byte) {
	w.sum.Write(data)
	if _, err := w.file.Write(data); err != nil && w.err == nil {
		w.err = w.file.Commit() // which words the error, and cleans up
	}
}

// put returns the first error so far.
func (w *Writer) put(part proto.Message) error {
	var data []byte
	if w.err == nil {
		data, w.err = proto.Marshal(part)
		w.write(data)
	}
	return w.err
}

// commit ends the message with a last part.
func (w *Writer) commit(last proto.Message) error {
	_ = w.put(last) // w.err keeps it
	w.write(binary.LittleEndian.AppendUint32([]byte{checksumTag}, w.sum.Sum32()))
	if w.err != nil {
		return w.err
	}
	return w.file.Commit()
}

// decode checks a whole file. Then it merges the wanted fields into m one by one, and calls merged after each.
func decode(path string, m proto.Message, wants func(protowire.Number) bool, merged func()) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	size, err := verify(f)
	if err != nil {
		return err
	}
	r := bufio.NewReader(io.NewSectionReader(f, 0, size))
	if err := readVersion(r, path); err != nil {
		return err
	}
	var data []byte
	for {
		tag, err := binary.ReadUvarint(r)
		if errors.Is(err, io.EOF) {
			return nil
		}
		field, wireType := protowire.DecodeTag(tag)
		length, err := binary.ReadUvarint(r)
		if err != nil || wireType != protowire.BytesType || length > uint64(size) {
			return ErrDamaged
		}
		if !wants(field) {
			if _, err := r.Discard(int(length)); err != nil {
				return ErrDamaged
			}
			continue
		}
		data = binary.AppendUvarint(data[:0], tag)
		data = binary.AppendUvarint(data, length)
		head := len(data)
		data = append(data, make([]byte, length)...)
		if _, err := io.ReadFull(r, data[head:]); err != nil {
			return ErrDamaged
		}
		if err := proto.UnmarshalMerge(data, m); err != nil {
			return ErrDamaged
		}
		merged()
	}
}

func readVersion(r *bufio.Reader, path string) error {
	tag, _ := r.ReadByte()
	version, err := binary.ReadUvarint(r)
	if err != nil || tag != versionTag {
		return ErrDamaged
	}
	if version > formatVersion {
		return badinput.Errorf("%s has format version %d, and this pgmsim reads up to %d; use a newer pgmsim",
			path, version, formatVersion)
	}
	return nil
}

// verify returns the size of what the checksum covers.
func verify(f *os.File) (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	size := info.Size() - checksumBytes
	if size < 0 {
		return 0, ErrDamaged
	}
	sum := newChecksum()
	if _, err := io.CopyN(sum, f, size); err != nil {
		return 0, err
	}
	var tail [checksumBytes]byte
	if _, err := io.ReadFull(f, tail[:]); err != nil {
		return 0, err
	}
	if tail[0] != checksumTag || binary.LittleEndian.Uint32(tail[1:]) != sum.Sum32() {
		return 0, ErrDamaged
	}
	return size, nil
}
