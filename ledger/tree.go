package ledger

import (
	"crypto/sha256"
	"fmt"
	"math/bits"

	"golang.org/x/mod/sumdb/tlog"
)

// Tree computes the RFC 6962 tree over entry hashes in log n memory. The zero Tree is empty.
type Tree struct {
	size int64
	edge []tlog.Hash // the roots of the complete subtrees, largest first: one for each set bit of size
}

// RestoreTree continues a tree from its Size and Edge.
func RestoreTree(size int64, edge []byte) (*Tree, error) {
	if size < 0 || len(edge) != bits.OnesCount64(uint64(size))*tlog.HashSize {
		return nil, fmt.Errorf("%d bytes are not the edge of a tree of %d entries", len(edge), size)
	}
	tree := &Tree{size: size}
	for ; len(edge) > 0; edge = edge[tlog.HashSize:] {
		tree.edge = append(tree.edge, tlog.Hash(edge))
	}
	return tree, nil
}

// Append adds an entry's hash. It returns the interior nodes that the entry completes, lowest first and concatenated.
// Together with the entries' hashes they are all that proofs need.
func (t *Tree) Append(entry Hash) (completed []byte) {
	node := tlog.RecordHash(entry[:])
	for carry := t.size; carry&1 == 1; carry >>= 1 {
		last := len(t.edge) - 1
		node, t.edge = tlog.NodeHash(t.edge[last], node), t.edge[:last]
		completed = append(completed, node[:]...)
	}
	t.edge = append(t.edge, node)
	t.size++
	return completed
}

// Size is the number of entries.
func (t *Tree) Size() int64 { return t.size }

// Edge is the state that RestoreTree needs.
func (t *Tree) Edge() []byte {
	edge := make([]byte, 0, len(t.edge)*tlog.HashSize)
	for _, node := range t.edge {
		edge = append(edge, node[:]...)
	}
	return edge
}

// Root is the tree's head.
func (t *Tree) Root() Hash {
	if t.size == 0 {
		return sha256.Sum256(nil)
	}
	root := t.edge[len(t.edge)-1]
	for i := len(t.edge) - 2; i >= 0; i-- {
		root = tlog.NodeHash(t.edge[i], root)
	}
	return Hash(root)
}
