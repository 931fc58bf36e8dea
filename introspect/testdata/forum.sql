-- A forum, where other people's words hang from hers.
-- root: members
-- erase: 1
-- gone: kavya.menon@example.org | kavya_m | which kettle | try the steel one | my-kitchen.jpg | just between us | Tea
-- same: SELECT * FROM replies WHERE author_id = 2 | SELECT * FROM attachments WHERE id = 2 | SELECT id, name FROM boards | SELECT * FROM votes WHERE member_id = 2
-- same: SELECT id, sender_id, body FROM messages WHERE sender_id = 2
CREATE TABLE members (id int PRIMARY KEY, handle text NOT NULL UNIQUE, email text NOT NULL, signature text);
CREATE TABLE boards (id int PRIMARY KEY, name text, moderator_id int REFERENCES members, last_thread_id int);
CREATE TABLE threads (id int PRIMARY KEY, board_id int NOT NULL REFERENCES boards, created_by int NOT NULL REFERENCES members, title text NOT NULL,
  locked_by int REFERENCES members, locked_at date, CHECK ((locked_by IS NULL) = (locked_at IS NULL)));
CREATE TABLE replies (id int PRIMARY KEY, thread_id int NOT NULL REFERENCES threads ON DELETE CASCADE, author_id int REFERENCES members ON DELETE SET NULL,
  parent_id int REFERENCES replies, body text);
CREATE TABLE attachments (id int PRIMARY KEY, thread_id int NOT NULL REFERENCES threads, reply_id int REFERENCES replies, filename text);
CREATE TABLE tags (id int PRIMARY KEY, name text);
CREATE TABLE thread_tags (thread_id int REFERENCES threads, tag_id int REFERENCES tags, PRIMARY KEY (thread_id, tag_id));
CREATE TABLE votes (member_id int REFERENCES members, reply_id int REFERENCES replies, PRIMARY KEY (member_id, reply_id));
CREATE TABLE friendships (requester_id int REFERENCES members, addressee_id int REFERENCES members, status text, PRIMARY KEY (requester_id, addressee_id));
CREATE TABLE conversations (id int PRIMARY KEY, member1_id int NOT NULL REFERENCES members, member2_id int NOT NULL REFERENCES members);
CREATE TABLE messages (id int PRIMARY KEY, conversation_id int NOT NULL REFERENCES conversations, sender_id int NOT NULL REFERENCES members, body text);
CREATE TABLE notifications (id int PRIMARY KEY, actor_id int REFERENCES members, recipient_id int NOT NULL REFERENCES members, actor_handle text, kind text);
CREATE TABLE bans (id int PRIMARY KEY, member_id int NOT NULL REFERENCES members, banned_by text, reason text);
CREATE TABLE polls (id int PRIMARY KEY, topic text, voter_ids int[]);
INSERT INTO members VALUES (1, 'kavya_m', 'kavya.menon@example.org', 'Tea, always'), (2, 'devj', 'dev.joshi@example.org', NULL);
INSERT INTO boards VALUES (1, 'Kitchen', 1, 1);
INSERT INTO threads VALUES (1, 1, 1, 'which kettle', NULL, NULL), (2, 1, 2, 'best pan', 1, '2026-01-05');
INSERT INTO replies VALUES (1, 1, 2, NULL, 'any with a whistle'), (2, 2, 1, NULL, 'try the iron one'), (3, 2, 1, NULL, 'try the steel one'), (4, 2, 2, 3, 'thanks');
INSERT INTO attachments VALUES (1, 2, 2, 'my-kitchen.jpg'), (2, 1, 1, 'whistle.jpg');
INSERT INTO votes VALUES (2, 3), (1, 1);
INSERT INTO friendships VALUES (2, 1, 'accepted');
INSERT INTO conversations VALUES (1, 2, 1);
INSERT INTO messages VALUES (1, 1, 1, 'just between us'), (2, 1, 2, 'of course');
INSERT INTO notifications VALUES (1, 1, 2, 'kavya_m', 'reply');
INSERT INTO bans VALUES (1, 2, 'kavya_m', 'spam');
