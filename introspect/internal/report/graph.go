package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vilop/vilop/internal/manifest"
)

// The drawing's measures, in pixels.
const (
	nodeHeight  = 22
	rowPitch    = 30
	columnGap   = 64
	letterWidth = 7.3 // of the 12px monospace font
	margin      = 12
	longestName = 44
	// In a larger graph, the links beside the tree would hide it. They show when their table is pointed at.
	mostForAllLinks = 40
)

// graph is drawn as a tree from the subject, left to right and a row for each leaf, so that it stays readable at any size.
type graph struct {
	Width, Height int
	Dense         bool
	Nodes         []*node
}

type node struct {
	*row
	Text        string
	X, Y, Width int
	Edges       []line

	depth    int
	parent   *node
	children []*node
}

type line struct {
	Path, Kind, Title string
	Beside            bool // not part of the tree
}

// tie is a link, or a satellite's tie to the subject.
type tie struct {
	child, parent *node
	kind, title   string
}

func layOut(rows []*row, subject string) graph {
	g := graph{Dense: len(rows) > mostForAllLinks}
	named := map[string]*node{}
	for _, r := range rows {
		text := []rune(strings.TrimPrefix(r.Name, "public."))
		if len(text) > longestName {
			text = append([]rune("…"), text[len(text)-longestName+1:]...)
		}
		if r.Open {
			text = append(text, ' ', '?')
		}
		named[r.Name] = &node{row: r, Text: string(text), Width: int(float64(len(text))*letterWidth) + 16}
		g.Nodes = append(g.Nodes, named[r.Name])
	}
	root := named[subject]
	var ties []*tie
	for _, n := range g.Nodes {
		for _, link := range n.links {
			if parent := named[string(link.References)]; parent != nil {
				ties = append(ties, &tie{n, parent, string(link.Kind), describeLink(link)})
			}
		}
		if n.satellite && n != root {
			ties = append(ties, &tie{n, root, "satellite", "by her identifiers"})
		}
	}
	inTree := growTree(root, ties)

	var widths []int
	nextRow := 0
	var place func(n *node)
	place = func(n *node) {
		if n.depth == len(widths) {
			widths = append(widths, 0)
		}
		widths[n.depth], n.Y = max(widths[n.depth], n.Width), margin+nextRow*rowPitch
		for _, child := range n.children {
			child.depth = n.depth + 1
			place(child)
		}
		if len(n.children) == 0 {
			nextRow++
		}
	}
	place(root)
	for _, n := range g.Nodes {
		if n != root && n.parent == nil {
			place(n)
		}
	}
	for _, n := range g.Nodes {
		n.X = margin
		for _, width := range widths[:n.depth] {
			n.X += width + columnGap
		}
		g.Width = max(g.Width, n.X+n.Width+columnGap)
	}
	g.Height = 2*margin + nextRow*rowPitch - (rowPitch - nodeHeight)
	for _, t := range ties {
		t.child.Edges = append(t.child.Edges, line{Path: t.path(inTree[t]), Kind: t.kind, Title: t.child.Name + ": " + t.title, Beside: !inTree[t]})
	}
	return g
}

// growTree hangs each table from the link that makes its rows hers, and only failing that from a weaker one.
func growTree(root *node, ties []*tie) map[*tie]bool {
	inTree := map[*tie]bool{}
	reached := func(n *node) bool { return n == root || n.parent != nil }
	first := map[*node]*tie{}
	for _, t := range slices.Backward(ties) {
		first[t.child] = t
	}
	owned, shared := string(manifest.Owned), string(manifest.Shared)
	tiers := []func(*tie) bool{
		func(t *tie) bool { return t.kind == owned && first[t.child] == t },
		func(t *tie) bool { return t.kind == owned || t.kind == shared },
		func(t *tie) bool { return t.kind == "satellite" && t.child.Fate != fateMention },
		func(*tie) bool { return true },
	}
	// After each step a stronger link may reach further, so the search starts again.
	step := func(fits func(*tie) bool) bool {
		for _, t := range ties {
			from, to := t.parent, t.child
			if t.kind == shared {
				from, to = to, from
			}
			if fits(t) && reached(from) && !reached(to) {
				to.parent, from.children, inTree[t] = from, append(from.children, to), true
				return true
			}
		}
		return false
	}
	for grown := true; grown; {
		grown = slices.ContainsFunc(tiers, step)
	}
	return inTree
}

func (t *tie) path(inTree bool) string {
	left, right := t.parent, t.child
	if left.depth > right.depth {
		left, right = right, left
	}
	x1, y1, y2 := left.X+left.Width, left.Y+nodeHeight/2, right.Y+nodeHeight/2
	switch {
	case inTree:
		// Each kind has a trunk of its own, or their dashes would mix.
		lane := max(slices.Index([]string{string(manifest.Owned), string(manifest.Shared), "satellite", string(manifest.Mention)}, t.kind), 0)
		if y1 == y2 {
			lane = 0
		}
		return fmt.Sprintf("M%d %dH%dV%dH%d", x1, y1+3*lane, right.X-columnGap/3-10*lane, y2, right.X)
	case left == right:
		return fmt.Sprintf("M%d %dc24 -14 24 22 0 10", x1, y1-5)
	case left.depth == right.depth:
		x2 := right.X + right.Width
		bulge := max(x1, x2) + columnGap*2/3
		return fmt.Sprintf("M%d %dC%d %d %d %d %d %d", x1, y1+4, bulge, y1+4, bulge, y2+4, x2, y2+4)
	}
	return fmt.Sprintf("M%d %dC%d %d %d %d %d %d", x1, y1+4, x1+columnGap/3, y2+4, right.X-columnGap, y2+6, right.X, y2+6)
}
