package mail

import (
	"context"
	"errors"
	"fmt"
	netmail "net/mail"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/vilop/vilop/internal/mail/mailtest"
)

const asha = "asha@example.in"

var notice = Message{ID: "notice/1", To: asha, Subject: "Your data", Body: "It will be erased."}

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func open(t testing.TB, target string) Sender {
	t.Helper()
	sender, err := Open(target, "गोपनीयता दल <privacy@example.com>")
	if err != nil {
		t.Fatal(err)
	}
	return sender
}

func send(t testing.TB, sender Sender, m Message) {
	t.Helper()
	if err := sender.Send(t.Context(), m); err != nil {
		t.Fatal(err)
	}
}

func TestTextStaysText(t *testing.T) {
	server := mailtest.New(t)
	sender := open(t, server.URL)
	for i, text := range []string{
		"plain", "",
		strings.Repeat("आपका व्यक्तिगत डेटा मिटाया जाएगा। ", 9) + "र्\u200dय",
		"உங்கள் தரவு அழிக்கப்படும்", "আপনার তথ্য মুছে ফেলা হবে",
		"hello\r\nBcc: other@example.com\r\n\r\nbody",
		"a\n.\nMAIL FROM:<x@example.com>\n..b",
		"=?UTF-8?B?aGk=?=", "100%s =41",
		strings.Repeat("x", 3000), strings.Repeat("word ", 30) + "end",
	} {
		send(t, sender, Message{To: asha, Subject: text, Body: text})
		got := server.Messages()[i]
		if got.Subject != strings.Join(strings.Fields(text), " ") || got.Body != strings.ReplaceAll(text, "\r\n", "\n") || got.Header.Get("Bcc") != "" {
			t.Errorf("%q arrived as\n%s", text, got.Raw)
		}
		for line := range strings.SplitSeq(string(got.Raw), "\r\n") {
			if len(line) > 998 || !isASCII(line) || strings.ContainsAny(line, "\r\n") {
				t.Errorf("a line is unfit for SMTP: %q", line)
			}
		}
		if from, err := netmail.ParseAddress(got.Header.Get("From")); err != nil || from.Name != "गोपनीयता दल" {
			t.Errorf("From = %v, %v", from, err)
		}
	}
}

func TestAddresses(t *testing.T) {
	server := mailtest.New(t)
	sender := open(t, server.URL)
	for to, want := range map[string]string{
		" asha+a%b@example.in\n": "asha+a%b@example.in",
		"Asha <asha@example.in>": asha,
		`"asha rao"@example.in`:  "asha rao@example.in",
		"आशा@example.भारत":       "आशा@example.xn--h2brj9c",
	} {
		send(t, sender, Message{To: to})
		if got := server.Messages(); got[len(got)-1].To != want {
			t.Errorf("%q went to %q", to, got[len(got)-1].To)
		}
	}
	sender = open(t, mailtest.NewWith(t, mailtest.Options{NoSMTPUTF8: true}).URL)
	send(t, sender, Message{To: "asha@example.भारत"})
	for _, to := range []string{"", "asha", "asha@", asha + ", b@example.in", asha + "\r\nBcc: b@example.in", strings.Repeat("asha", 70) + "@example.in", "ashaआ@example.in"} {
		if err := sender.Send(t.Context(), Message{To: to}); !errors.Is(err, ErrRejected) || strings.Contains(err.Error(), "asha") {
			t.Errorf("%q: %v", to, err)
		}
	}
}

func TestFailuresKeepOnlyTheCodes(t *testing.T) {
	server := mailtest.New(t)
	sender := open(t, server.URL)
	for want, arrange := range map[string]func(string){
		"the message was rejected: SMTP RCPT: the server answered 550 5.1.1": server.Reject,
		"the message was rejected: SMTP DATA: the server answered 554 5.6.0": server.RejectContent,
		"SMTP RCPT: the server answered 451 4.3.0":                           server.Defer,
	} {
		arrange(asha)
		err := sender.Send(t.Context(), notice)
		if err == nil || err.Error() != want || errors.Is(err, ErrRejected) != strings.Contains(want, "rejected") {
			t.Errorf("want %q, got %v", want, err)
		}
		server.Accept(asha)
		send(t, sender, notice)
	}
	if got, attempts := len(server.Messages()), server.Attempts(asha); got != 3 || attempts != 6 {
		t.Errorf("%d messages in %d attempts", got, attempts)
	}
}

func TestAHungServerYieldsToTheContext(t *testing.T) {
	server := mailtest.New(t)
	server.Hang(asha)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for server.Attempts(asha) == 0 && ctx.Err() == nil {
			time.Sleep(time.Millisecond)
		}
	}()
	if err := open(t, server.URL).Send(ctx, notice); !errors.Is(err, context.Canceled) {
		t.Errorf("Send = %v", err)
	}
}

func TestConnectionsAreReusedAndReplaced(t *testing.T) {
	server := mailtest.New(t)
	sender := open(t, server.URL)
	var senders sync.WaitGroup
	for i := range 4 {
		senders.Go(func() {
			for j := range 25 {
				if err := sender.Send(t.Context(), Message{To: fmt.Sprintf("u%d.%d@example.in", i, j)}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	senders.Wait()
	if got, connections := len(server.Messages()), server.Connections(); got != 100 || connections > 8 {
		t.Errorf("%d messages over %d connections", got, connections)
	}
	server.Stop()
	if err := sender.Send(t.Context(), notice); err == nil || errors.Is(err, ErrRejected) {
		t.Errorf("with the server down: %v", err)
	}
	server.Start()
	send(t, sender, notice) // the idle connections are dead
	if got := len(server.Wait(101)); got != 101 {
		t.Errorf("%d messages", got)
	}
}

func TestTLSAndPasswords(t *testing.T) {
	const password = "hunter2/@:#?%"
	for _, options := range []mailtest.Options{{}, {StartTLS: true}, {ImplicitTLS: true}} {
		options.User, options.Password = "vilop@example.com", password
		server := mailtest.NewWith(t, options)
		send(t, open(t, server.URL), notice)
		base, _, secure := strings.Cut(server.URL, "?")
		refusals := map[string]string{strings.Replace(server.URL, "hunter2", "hunter3", 1): "AUTH: the server answered 535 5.7.8"}
		if secure {
			refusals[base+"?tls=on"] = "unknown authority"
		} else {
			refusals[base+"?tls=on"] = "does not offer STARTTLS"
			refusals[strings.Replace(base, "smtp:", "smtps:", 1)] = "does not speak TLS"
			refusals["smtp://"+base[strings.LastIndex(base, "@")+1:]] = "MAIL: the server answered 530"
		}
		for target, want := range refusals {
			err := open(t, target).Send(t.Context(), notice)
			if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter") || errors.Is(err, ErrRejected) {
				t.Errorf("want %q, got %v", want, err)
			}
			if _, err := Probe(t.Context(), open(t, target)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("want %q from a probe, got %v", want, err)
			}
		}
		if tried, err := Probe(t.Context(), open(t, server.URL)); !tried || err != nil {
			t.Errorf("a probe gave %t, %v", tried, err)
		}
		if got := len(server.Messages()); got != 1 {
			t.Errorf("%d messages", got)
		}
	}
}

func TestTargets(t *testing.T) {
	for target, want := range map[string]server{
		"smtp://mail.example.com":            {port: "587", security: startTLS},
		"smtp://localhost.example.com":       {port: "587", security: startTLS},
		"smtp://mail.example.com:25?tls=off": {port: "25", security: noTLS},
		"smtp://[::1]:25/":                   {port: "25", security: noTLS},
		"smtps://localhost":                  {port: "465", security: implicitTLS},
	} {
		if got, err := parseServer(target); err != nil || got.port != want.port || got.security != want.security {
			t.Errorf("%s: %+v, %v", target, got, err)
		}
	}
	for _, target := range []string{
		"", "dir:", "hunter2", "http://u:hunter2@h", "smtp://", "smtp://u:hunter2%@h", "smtp://u:12/hunter2@h", "smtp://u:12?hunter2@h",
		"smtp://u:12#hunter2@h", "smtp://h:99999", "smtp://h?tls=no", "smtps://h?tls=off", "smtp://h?ca=/no/such/file", "smtp://h?ca=mail.go",
	} {
		if _, err := Open(target, "a@example.com"); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: %v", target, err)
		}
	}
	if _, err := Open("dir:mail", "Acme"); err == nil {
		t.Error("a sender without an address was accepted")
	}
}

func TestFolderAndMessageIDs(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "mail")
	for _, id := range []string{"../a\r\n", "../a\r\n", "b", "", ""} {
		send(t, open(t, "dir:"+dir), Message{ID: id, To: asha, Subject: "सूचना", Body: "नमस्ते"})
	}
	got := mailtest.ReadDir(t, dir)
	ids := map[string]bool{}
	for _, m := range got {
		ids[m.MessageID] = true
		if m.To != asha || m.Subject != "सूचना" || m.Body != "नमस्ते" || !strings.HasSuffix(m.MessageID, "@example.com>") {
			t.Errorf("wrote\n%s", m.Raw)
		}
	}
	entries, _ := os.ReadDir(dir)
	if len(entries) != 5 || len(ids) != 4 || got[0].MessageID != got[1].MessageID {
		t.Fatalf("%d files, with the Message-IDs %v", len(entries), ids)
	}
	if info, err := entries[0].Info(); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("file = %v, %v", info, err)
	}
}

func BenchmarkSend(b *testing.B) {
	sender := open(b, mailtest.New(b).URL)
	for b.Loop() {
		send(b, sender, notice)
	}
}

func TestAttachmentsArriveByteForByte(t *testing.T) {
	server, m := mailtest.New(t), notice
	m.Attachments = []Attachment{
		{Name: "data.json", Type: "application/json", Content: []byte("{\n.\r\n\"नाम\": \"" + strings.Repeat("x", 5000) + "\"}\n")},
		{Name: "data.html", Type: "text/html; charset=utf-8", Content: []byte("<p>--\x00\xff")},
	}
	send(t, open(t, server.URL), m)
	got := server.Messages()[0]
	if got.Body != m.Body || len(got.Attachments) != 2 {
		t.Fatalf("it arrived as\n%s", got.Raw)
	}
	for _, a := range m.Attachments {
		if string(got.Attachments[a.Name]) != string(a.Content) || !strings.Contains(string(got.Raw), "Content-Type: "+a.Type) {
			t.Errorf("%s arrived as\n%s", a.Name, got.Raw)
		}
	}
}
