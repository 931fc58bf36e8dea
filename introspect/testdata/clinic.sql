-- A clinic with audit triggers, an archive, a soft delete and inherited tables.
-- root: patients
-- erase: 1
-- gone: kavya.menon@example.org | Kavya Menon | 9845012345 | migraine | sumatriptan | old knee injury | 22 Residency Road | haemoglobin low
-- same: SELECT * FROM doctors | SELECT * FROM appointments WHERE patient_id = 2 | SELECT id, patient_id, total FROM bills | SELECT * FROM rooms
-- same: SELECT * FROM audit_log WHERE new_row ->> 'patient_id' = '2' | SELECT * FROM patients_archive WHERE id = 2 | SELECT * FROM search_index WHERE entity = 2
CREATE TABLE doctors (id int PRIMARY KEY, name text, email text, phone text);
CREATE TABLE rooms (id int PRIMARY KEY, name text);
CREATE TABLE patients (id int PRIMARY KEY, full_name text NOT NULL, email text, phone text, address text, blood_group text, primary_doctor_id int REFERENCES doctors,
  emergency_contact_name text, emergency_contact_phone text);
CREATE TABLE appointments (id int PRIMARY KEY, patient_id int NOT NULL REFERENCES patients, doctor_id int NOT NULL REFERENCES doctors, room_id int REFERENCES rooms,
  complaint text, status text);
CREATE TABLE prescriptions (id int PRIMARY KEY, appointment_id int NOT NULL REFERENCES appointments, doctor_id int REFERENCES doctors, drug text);
CREATE TABLE bills (id int PRIMARY KEY, patient_id int NOT NULL REFERENCES patients, total numeric, bill_date date DEFAULT current_date, due_date date);
CREATE TABLE bill_lines (id int PRIMARY KEY, bill_id int NOT NULL REFERENCES bills, description text, amount numeric);
CREATE TABLE records (id int PRIMARY KEY, patient_id int NOT NULL REFERENCES patients, summary text);
CREATE TABLE lab_records (finding text) INHERITS (records);
CREATE TABLE consents (id int PRIMARY KEY, patient_id int NOT NULL, signed_name text, withdrawn boolean DEFAULT false);
CREATE RULE withdraw AS ON DELETE TO consents DO INSTEAD UPDATE consents SET withdrawn = true WHERE id = OLD.id;
CREATE TABLE patients_archive (LIKE patients);
CREATE TABLE audit_log (id bigserial PRIMARY KEY, rel text NOT NULL, pk bigint, old_row jsonb, new_row jsonb, changed_by text);
CREATE TABLE search_index (entity int, terms tsvector);
CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO audit_log (rel, pk, old_row, new_row, changed_by) VALUES (TG_TABLE_NAME, coalesce(NEW.id, OLD.id), to_jsonb(OLD), to_jsonb(NEW), current_user);
  RETURN coalesce(NEW, OLD);
END $$;
CREATE FUNCTION archive() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO patients_archive SELECT OLD.*;
  DELETE FROM search_index WHERE entity = OLD.id;
  RETURN OLD;
END $$;
CREATE TRIGGER audit AFTER INSERT OR UPDATE OR DELETE ON patients FOR EACH ROW EXECUTE FUNCTION audit();
CREATE TRIGGER audit BEFORE INSERT OR UPDATE OR DELETE ON appointments FOR EACH ROW EXECUTE FUNCTION audit();
CREATE TRIGGER archive BEFORE DELETE ON patients FOR EACH ROW EXECUTE FUNCTION archive();
CREATE MATERIALIZED VIEW recall_list AS SELECT full_name, phone FROM patients;
INSERT INTO doctors VALUES (1, 'Dr Anil Bose', 'bose@example.org', '9000022222');
INSERT INTO rooms VALUES (1, 'A');
INSERT INTO patients VALUES (1, 'Kavya Menon', 'kavya.menon@example.org', '9845012345', '22 Residency Road', 'O+', 1, NULL, NULL),
  (2, 'Dev Joshi', 'dev.joshi@example.org', '9845054321', '5 Mall Road', 'B+', 1, 'his sister', '9845012345');
INSERT INTO appointments VALUES (1, 1, 1, 1, 'migraine', 'done'), (2, 2, 1, 1, 'a cold', 'done'), (3, 1, 1, 1, 'old knee injury', 'cancelled');
DELETE FROM appointments WHERE id = 3;
INSERT INTO prescriptions VALUES (1, 1, 1, 'sumatriptan');
INSERT INTO bills VALUES (1, 1, 600);
INSERT INTO bill_lines VALUES (1, 1, 'migraine consultation', 600);
INSERT INTO lab_records VALUES (1, 1, 'blood count', 'haemoglobin low');
INSERT INTO consents VALUES (1, 1, 'Kavya Menon');
INSERT INTO patients_archive (id, full_name) VALUES (1, 'Kavya Menon'), (2, 'Dev Joshi');
INSERT INTO search_index VALUES (1, to_tsvector('simple', '9845012345')), (2, to_tsvector('simple', 'Joshi'));
