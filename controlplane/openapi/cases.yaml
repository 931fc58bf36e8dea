paths:
  /v1/public/cases:
    post:
      operationId: submitCase
      summary: Write to the rights desk
      description: The answer is the same whether or not the contact has an account. It is 404 if the control plane was started with --no-public-form.
      tags: [cases]
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: Give email, phone or both.
              additionalProperties: false
              required: [message]
              properties:
                message: &message {type: string, maxLength: 10000}
                language: &language {type: string, default: en, description: "en, hi, bn, ta or mr"}
                email: &text {type: string}
                phone: *text
                tenant: {type: string, description: "A tenant's name, needed when the control plane has several"}
      responses:
        "201":
          description: The case has been recorded
          content:
            application/json:
              schema:
                type: object
                required: [id, reference, status_url]
                properties:
                  id: &uuid {type: string, format: uuid}
                  reference: *text
                  status_url: {type: string, description: "Her private page. It is a path alone if the control plane has no public URL."}
        default: &problem {$ref: "#/components/responses/Problem"}
  /v1/cases:
    post:
      operationId: recordCase
      summary: Record a case that came by letter, phone or email
      tags: [cases]
      x-scope: cases:write
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: Give at least one of email, phone and address.
              additionalProperties: false
              required: [message, channel]
              properties:
                message: *message
                language: *language
                email: *text
                phone: *text
                address: *text
                channel: {type: string, enum: [letter, phone, email]}
                received_at: {type: string, format: date-time, description: "Within the past year; the deadlines count from it"}
      responses:
        "201": &case
          description: The case
          content: {application/json: {schema: {$ref: "#/components/schemas/Case"}}}
        default: *problem
    get:
      operationId: listCases
      summary: List cases, the most urgent first and the closed ones last
      tags: [cases]
      x-scope: cases:read
      parameters:
        - {name: status, in: query, schema: {type: string, enum: [open, closed, all], default: open}}
        - {name: type, in: query, schema: {$ref: "#/components/schemas/CaseType"}}
        - {name: sla, in: query, schema: {$ref: "#/components/schemas/CaseSLA"}}
        - {name: reference, in: query, description: Overrides the other filters, schema: *text}
        - {$ref: "#/components/parameters/Limit"}
        - {$ref: "#/components/parameters/After"}
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                required: [cases]
                properties:
                  cases: {type: array, items: {$ref: "#/components/schemas/CaseSummary"}}
                  next: *text
        default: *problem
  /v1/case-settings:
    get:
      operationId: getCaseSettings
      summary: Read the rights desk's settings
      tags: [cases]
      x-scope: cases:read
      responses: &settingsResponses
        "200":
          description: The settings
          content:
            application/json:
              schema:
                type: object
                required: [target_days, limit_days, grievance_days, shred_days, dpo_contact, second_approval, warnings]
                properties:
                  <<: &settings
                    target_days: {type: integer, minimum: 1, description: The team's own aim for a first reply}
                    limit_days: {type: integer, minimum: 1, maximum: 365, description: "For closing a request; policy, not law"}
                    grievance_days: {type: integer, minimum: 1, maximum: 90}
                    shred_days: {type: integer, minimum: 0, maximum: 3650, description: From closing until the case's key is destroyed}
                    dpo_contact: {type: string, maxLength: 300}
                    second_approval: &bool {type: boolean}
                  warnings: &texts {type: array, items: *text}
        default: *problem
    patch:
      operationId: changeCaseSettings
      summary: Change some of the settings
      description: A case keeps the periods under which it came.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content: {application/json: {schema: {type: object, additionalProperties: false, properties: *settings}}}
      responses: *settingsResponses
  /v1/cases/{id}:
    parameters: &id [{$ref: "#/components/parameters/ID"}]
    get:
      operationId: getCase
      summary: Read a case
      tags: [cases]
      x-scope: cases:read
      responses: &caseResponses {"200": *case, default: *problem}
  /v1/cases/{id}/evidence.pdf:
    parameters: *id
    get:
      operationId: exportCasePDF
      summary: Export the evidence as PDF, which the ledger records
      tags: [cases]
      x-scope: cases:read
      responses:
        "200": {description: The file, content: {application/pdf: {}}}
        default: *problem
  /v1/cases/{id}/evidence.csv:
    parameters: *id
    get:
      operationId: exportCaseCSV
      summary: Export the evidence as CSV, which the ledger records
      tags: [cases]
      x-scope: cases:read
      responses:
        "200": {description: The file, content: {text/csv: {}}}
        default: *problem
  /v1/cases/{id}/confirm:
    parameters: *id
    post:
      operationId: confirmCase
      summary: Confirm or change the type
      description: Another type needs identity anew. Once a type has been confirmed, no change moves due_at later.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [type]
              properties:
                type: {$ref: "#/components/schemas/CaseType"}
      responses: *caseResponses
  /v1/cases/{id}/messages:
    parameters: *id
    post:
      operationId: addCaseMessage
      summary: Record a further letter or call of hers
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [message]
              properties:
                message: *message
      responses: *caseResponses
  /v1/cases/{id}/draft:
    parameters: *id
    post:
      operationId: editCaseDraft
      summary: Write the reply
      description: An edit voids an approval. The DPO's contact is added when it is sent.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [text]
              properties:
                text: *message
      responses: *caseResponses
  /v1/cases/{id}/draft/approve:
    parameters: *id
    post:
      operationId: approveCaseDraft
      summary: Approve a revision that someone else edited
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [revision]
              properties:
                revision: &int {type: integer}
      responses: *caseResponses
  /v1/cases/{id}/draft/send:
    parameters: *id
    post:
      operationId: sendCaseDraft
      summary: Mail the reply to the case's contact
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [revision]
              properties:
                revision: *int
      responses: *caseResponses
  /v1/cases/{id}/draft/mark-sent:
    parameters: *id
    post:
      operationId: markCaseDraftSent
      summary: Record that the reply reached her another way
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [revision]
              properties:
                revision: *int
      responses: *caseResponses
  /v1/cases/{id}/challenge:
    parameters: *id
    post:
      operationId: challengeCase
      summary: Have a code sent to the address on file
      description: At most one of subject_id, email and phone finds the account; the default is the one named before, or the case's contact. A correction needs changes, and a nomination needs nominee or revoke.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                subject_id: &subject {$ref: "#/components/schemas/SubjectID"}
                email: *text
                phone: *text
                changes: {$ref: "#/components/schemas/CaseChanges"}
                nominee: {$ref: "#/components/schemas/Nominee"}
                revoke: *bool
      responses: *caseResponses
  /v1/cases/{id}/challenge/resend:
    parameters: *id
    post:
      operationId: resendCaseCode
      summary: Have new codes sent for the same request
      tags: [cases]
      x-scope: cases:write
      responses: *caseResponses
  /v1/cases/{id}/code:
    parameters: *id
    post:
      operationId: enterCaseCode
      summary: Pass on a code that she has read out
      description: A worker checks it afterwards.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [code]
              properties:
                code: *text
                reference: {type: string, description: Needed when several sources each send a code}
      responses: *caseResponses
  /v1/cases/{id}/attest:
    parameters: *id
    post:
      operationId: attestCase
      summary: Attest identity, which opens the erasure
      description: For erasure only. It also needs the scope erasures:write.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [reason]
              properties:
                reason: &reason {type: string, maxLength: 2000}
                subject_id: *subject
                email: *text
                phone: *text
      responses: *caseResponses
  /v1/cases/{id}/nominee-proof:
    parameters: *id
    post:
      operationId: proveCaseNominee
      summary: Record proof of death or incapacity, after which her nominee acts
      description: The case's contact must be the nominee's. For an erasure it also needs the scope erasures:write.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [subject_id, ground, proof]
              properties:
                subject_id: *subject
                ground: {type: string, enum: [death, incapacity]}
                proof: *reason
      responses: *caseResponses
  /v1/cases/{id}/proceed:
    parameters: *id
    post:
      operationId: proceedWithCase
      summary: Approve a correction, or try a failed package or correction again
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [round]
              properties:
                round: {type: integer, description: The challenge's}
      responses: *caseResponses
  /v1/cases/{id}/finish-by-hand:
    parameters: *id
    post:
      operationId: finishCaseByHand
      summary: Record that an access or a correction was finished inside the VPC
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [reason]
              properties:
                reason: *reason
      responses: *caseResponses
  /v1/cases/{id}/close:
    parameters: *id
    post:
      operationId: closeCase
      summary: Close the case, if its checklist allows
      description: Any resolution but fulfilled needs a reason.
      tags: [cases]
      x-scope: cases:write
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [resolution]
              properties:
                resolution: {$ref: "#/components/schemas/CaseResolution"}
                reason: *reason
      responses: *caseResponses
components:
  schemas:
    CaseType: {type: string, enum: [access, correction, erasure, grievance, nomination, unclassified]}
    CaseSLA: {type: string, enum: [WITHIN_SLA, DUE_SOON, OVERDUE], description: "Computed when read. For a closed case, whether it was closed in time."}
    CaseResolution: {type: string, enum: [fulfilled, refused, withdrawn, dismissed]}
    CaseChanges:
      type: array
      maxItems: 10
      items: {type: object, required: [field, value], properties: {field: *text, value: {type: string, maxLength: 500}}}
    Nominee:
      type: object
      required: [name]
      properties: {name: {type: string, maxLength: 100}, email: *text, phone: *text}
    CaseSummary:
      type: object
      required: &required [id, reference, type, type_confirmed, status, sla, channel, language, received_at, target_at, due_at]
      properties: &summary
        id: *uuid
        reference: *text
        type: &type {$ref: "#/components/schemas/CaseType"}
        type_confirmed: {type: boolean, description: "Until then the type is the classifier's, or unclassified before that has run"}
        status: {type: string, enum: [open, closed]}
        sla: {$ref: "#/components/schemas/CaseSLA"}
        next: {type: string, description: "What the case waits for, for people to read"}
        channel: {type: string, enum: [form, letter, phone, email]}
        language: *text
        received_at: &time {type: string, format: date-time}
        target_at: *time
        due_at: *time
        resolution: {$ref: "#/components/schemas/CaseResolution"}
        closed_at: *time
        shred_at: *time
        shredded_at: *time
    Case:
      type: object
      description: Once it is shredded, it has no contact, draft, subject id, changes, nominee, salts or texts.
      required: *required
      properties:
        <<: *summary
        contact: {type: object, properties: {email: *text, phone: *text, address: *text}}
        suggestion:
          type: object
          description: Absent until the classifier has run
          properties: {type: *type, also: {type: array, items: *type}, engine: *text, model: *text}
        acknowledgement: {type: string, enum: [pending, mailed, withheld, failed]}
        draft:
          type: object
          properties: {revision: *int, text: *text, edited_by: *text, approved_by: *text, delivery: {type: string, enum: [pending, failed]}}
        identity:
          type: object
          properties: {method: {type: string, enum: [code, attestation, nominee]}, at: *time, subject_id: *text}
        challenge:
          type: object
          description: It can tell whether an account exists, so show the writer none of it.
          properties:
            round: *int
            purpose: {type: string, enum: [erasure, access, correction, nomination, revocation]}
            changes: {$ref: "#/components/schemas/CaseChanges"}
            nominee: {$ref: "#/components/schemas/Nominee"}
            sources:
              type: array
              items:
                type: object
                properties:
                  source: *text
                  reference: *text
                  stage: {type: string, enum: [waiting, asking, code_sent, no_code, verified, working, failed, done, by_hand]}
                  outcome: *text
                  reason: *text
        erasure: {type: object, properties: {id: *uuid, state: {$ref: "#/components/schemas/State"}, due_at: *time}}
        correctable: *texts
        nominee_of:
          type: array
          description: The nominations that name the case's contact
          items: {type: object, properties: {id: *uuid, subject_id: *text, nominee: {$ref: "#/components/schemas/Nominee"}, registered_at: *time}}
        checklist:
          type: array
          items: {type: object, properties: {name: *text, text: *text, done: *bool, needed_for: *texts}}
        warnings: *texts
        trail:
          type: array
          description: The case's ledger entries, with her messages and the replies as their texts
          items:
            type: object
            required: [seq, time, type]
            properties: {seq: *int, time: *time, type: *text, actor: *text, source: *text, code: *text, digest: *text, salt: *text, text: *text}
