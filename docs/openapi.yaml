openapi: 3.1.0
info:
  title: Haklab Status
  version: 0.1.0
  description: Reading needs the secret only if the owner has closed it. Later versions may add fields.
servers:
  - url: http://haklab.local
security:
  - {}
  - secret: []
paths:
  /:
    get:
      summary: The dashboard
      security: []
      responses:
        "200": { description: Always gzipped, content: { text/html: {} } }
        default: { $ref: "#/components/responses/Error" }
  /api/readings:
    get:
      summary: Every sensor's last value
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [readings]
                additionalProperties: false
                properties: { readings: { type: array, items: { $ref: "#/components/schemas/Reading" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/boards:
    get:
      summary: The boards
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [boards]
                additionalProperties: false
                properties: { boards: { type: array, items: { $ref: "#/components/schemas/Board" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/boards/{id}:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      summary: One board
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Board" } } }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Forget a board
      security: [{ secret: [] }]
      responses: { "204": { description: Done }, default: { $ref: "#/components/responses/Error" } }
  /api/boards/{id}/actuators/{name}:
    parameters: [{ $ref: "#/components/parameters/id" }, { $ref: "#/components/parameters/name" }]
    put:
      summary: Set an actuator
      description:
        400 for a wrong type or range, 409 if the board is offline or a newer command replaced this one,
        502 if the board refused, 504 if it did not confirm in 3 s.
      security: [{ secret: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [value]
              additionalProperties: false
              properties: { value: { $ref: "#/components/schemas/Value" } }
      responses:
        "200":
          description: The value that the board applied
          content: { application/json: { schema: { $ref: "#/components/schemas/CommandResult" } } }
        "202":
          description: Sent to a stock board, which cannot confirm
          content: { application/json: { schema: { $ref: "#/components/schemas/CommandResult" } } }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: Label an actuator
      security: [{ secret: [] }]
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/PointSettings" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Point" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/boards/{id}/sensors/{name}:
    parameters: [{ $ref: "#/components/parameters/id" }, { $ref: "#/components/parameters/name" }]
    patch:
      summary: Set a sensor's label, unit or interval
      security: [{ secret: [] }]
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/PointSettings" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Point" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/boards/{id}/sensors/{name}/read:
    parameters: [{ $ref: "#/components/parameters/id" }, { $ref: "#/components/parameters/name" }]
    post:
      summary: Wait for a value that the board takes after this request
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Reading" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/boards/{id}/sensors/{name}/history:
    parameters: [{ $ref: "#/components/parameters/id" }, { $ref: "#/components/parameters/name" }]
    get:
      summary: One sensor's history
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/History" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/boards/{id}/sensors/{name}/history.csv:
    parameters: [{ $ref: "#/components/parameters/id" }, { $ref: "#/components/parameters/name" }]
    get:
      summary: The same as CSV
      responses:
        "200": { description: OK, content: { text/csv: {} } }
        default: { $ref: "#/components/responses/Error" }
  /api/history:
    get:
      summary: All history
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [history]
                additionalProperties: false
                properties: { history: { type: array, items: { $ref: "#/components/schemas/History" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/history.csv:
    get:
      summary: All history as CSV
      responses:
        "200": { description: OK, content: { text/csv: {} } }
        default: { $ref: "#/components/responses/Error" }
  /api/events:
    get:
      summary: Server-sent events
      description:
        "`reading` and `actuator` carry a Reading, `board` a Board without its points, `forgotten` an id,
        and `log` a log entry."
      responses:
        "200": { description: OK, content: { text/event-stream: {} } }
        default: { $ref: "#/components/responses/Error" }
  /api/status:
    get:
      summary: Health
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Status" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/spectrum:
    get:
      summary: The channel scan
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Spectrum" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/rescan:
    post:
      summary: Scan again
      security: [{ secret: [] }]
      responses:
        "202":
          description: Started
          content:
            application/json:
              schema:
                type: object
                required: [scanning]
                additionalProperties: false
                properties: { scanning: { type: boolean } }
        default: { $ref: "#/components/responses/Error" }
  /api/log:
    get:
      summary: Recent events, oldest first
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [log]
                additionalProperties: false
                properties:
                  log:
                    type: array
                    items:
                      type: object
                      required: [ageMs, level, text]
                      additionalProperties: false
                      properties:
                        ageMs: { $ref: "#/components/schemas/Age" }
                        level: { enum: [info, warning] }
                        text: { type: string }
        default: { $ref: "#/components/responses/Error" }
  /api/settings:
    get:
      summary: The settings, without secrets
      security: [{ secret: [] }]
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Settings" } } }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: Change the settings that are given
      security: [{ secret: [] }]
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Settings" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Settings" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/joining:
    put:
      summary: Open or close joining
      security: [{ secret: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [open]
              additionalProperties: false
              properties: { open: { type: boolean } }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [open]
                additionalProperties: false
                properties: { open: { type: boolean } }
        default: { $ref: "#/components/responses/Error" }
  /api/secret:
    put:
      summary: Change the admin secret
      security: [{ secret: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [secret]
              additionalProperties: false
              properties: { secret: { type: string, minLength: 8 } }
      responses: { "204": { description: Done }, default: { $ref: "#/components/responses/Error" } }
  /api/wifi:
    put:
      summary: Try another network, and keep it if it works
      security: [{ secret: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [ssid]
              additionalProperties: false
              properties: { ssid: { type: string }, password: { type: string } }
      responses:
        "202":
          description: Trying
          content:
            application/json:
              schema:
                type: object
                required: [state]
                additionalProperties: false
                properties: { state: { type: string } }
        default: { $ref: "#/components/responses/Error" }
  /api/setup:
    get:
      summary: How set-up stands
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [state, error, address]
                additionalProperties: false
                properties:
                  state: { enum: [open, trying, done, closed] }
                  error: { type: [string, "null"] }
                  address: { type: [string, "null"] }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Finish set-up; refused unless it is open
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [ssid, secret]
              additionalProperties: false
              properties:
                ssid: { type: string }
                password: { type: string }
                secret: { type: string, minLength: 8 }
      responses:
        "202":
          description: Trying
          content:
            application/json:
              schema:
                type: object
                required: [state]
                additionalProperties: false
                properties: { state: { type: string } }
        default: { $ref: "#/components/responses/Error" }
  /api/backup:
    get:
      summary: A backup, without secrets
      security: [{ secret: [] }]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [format, version, records, crc32]
                additionalProperties: false
                properties:
                  format: { const: haklab-status }
                  version: { type: integer }
                  records: { type: array, items: { type: object } }
                  crc32: { type: integer }
        default: { $ref: "#/components/responses/Error" }
  /api/restore:
    post:
      summary: Check a backup and apply it
      security: [{ secret: [] }]
      requestBody: { required: true, content: { application/octet-stream: {} } }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [boards]
                additionalProperties: false
                properties: { boards: { type: integer } }
        default: { $ref: "#/components/responses/Error" }
  /api/firmware:
    post:
      summary: Install an image and restart
      security: [{ secret: [] }]
      requestBody: { required: true, content: { application/octet-stream: {} } }
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [restarting]
                additionalProperties: false
                properties: { restarting: { type: boolean } }
        default: { $ref: "#/components/responses/Error" }
  /api/webhooks/{name}/test:
    parameters: [{ $ref: "#/components/parameters/name" }]
    post:
      summary: Send a webhook now
      security: [{ secret: [] }]
      responses: { "204": { description: Done }, default: { $ref: "#/components/responses/Error" } }
  /metrics:
    get:
      summary: Prometheus metrics
      responses:
        "200": { description: OK, content: { text/plain: {} } }
        default: { $ref: "#/components/responses/Error" }
  /spaceapi.json:
    get:
      summary: SpaceAPI v15
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: { type: object, required: [api_compatibility, space, logo, url, contact] }
        default: { $ref: "#/components/responses/Error" }
    options:
      summary: CORS preflight
      security: []
      responses: { "204": { description: Done }, default: { $ref: "#/components/responses/Error" } }
  /api/simulator:
    get:
      summary: "Simulator only: the world around the master"
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Simulator" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/simulator/boards/{number}:
    parameters: [{ $ref: "#/components/parameters/number" }]
    patch:
      summary: "Simulator only: power a board, or change what a sensor senses"
      security: [{ secret: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                powered: { type: boolean }
                sensor: { type: string }
                value: { $ref: "#/components/schemas/Value" }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Simulator" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/simulator/channels/{number}:
    parameters: [{ $ref: "#/components/parameters/number" }]
    put:
      summary: "Simulator only: jam a channel"
      security: [{ secret: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [jammed]
              additionalProperties: false
              properties: { jammed: { type: boolean } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Simulator" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/simulator/radio:
    put:
      summary: "Simulator only: unplug the master's radio"
      security: [{ secret: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [plugged]
              additionalProperties: false
              properties: { plugged: { type: boolean } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Simulator" } } }
        default: { $ref: "#/components/responses/Error" }
components:
  securitySchemes: { secret: { type: http, scheme: bearer } }
  parameters:
    id:
      name: id
      in: path
      required: true
      description: A board's id.
      schema: { type: string }
    name:
      name: name
      in: path
      required: true
      description: A name, percent-encoded; for a sensor or an actuator, its key will do.
      schema: { type: string }
    number:
      name: number
      in: path
      required: true
      description: A place in the simulator's list of boards, or a channel.
      schema: { type: integer }
  responses:
    Error:
      description: What is wrong, and what to do
      content:
        application/json:
          schema:
            type: object
            required: [error]
            additionalProperties: false
            properties: { error: { type: string, minLength: 1 } }
  schemas:
    Value:
      type: [boolean, number, string, "null"]
      description: Null if it is unknown, failed or not finite.
    Age:
      type: [integer, "null"]
      minimum: 0
      description: Milliseconds ago; null for never.
    Reading:
      type: object
      required: [board, boardId, sensor, value, unit, ageMs, online]
      additionalProperties: false
      properties:
        board: { type: string }
        boardId: { type: string }
        sensor: { type: string }
        value: { $ref: "#/components/schemas/Value" }
        unit: { type: [string, "null"] }
        ageMs: { $ref: "#/components/schemas/Age" }
        online: { type: boolean }
    Point:
      type: object
      required: [name, key, label, type, kind, unit, value, ageMs, interrupt, pollMs]
      additionalProperties: false
      properties:
        name: { type: string }
        key:
          type: string
          description: The name in a form that is safe in URLs and topics.
        label: { type: [string, "null"] }
        type: { enum: [bool, u8, i8, u16, i16, u32, i32, float, double, text] }
        kind: { type: [string, "null"] }
        unit: { type: [string, "null"] }
        value: { $ref: "#/components/schemas/Value" }
        ageMs: { $ref: "#/components/schemas/Age" }
        interrupt: { type: boolean }
        pollMs: { type: [integer, "null"], description: The owner's interval. }
        min: { type: number }
        max: { type: number }
    PointSettings:
      type: object
      additionalProperties: false
      properties:
        label:
          type: [string, "null"]
          description: Up to 32 bytes. Null restores the default.
        unit: { type: [string, "null"], description: Up to 12 bytes. }
        pollMs: { type: [integer, "null"], minimum: 10, maximum: 3600000 }
    Board:
      type: object
      required:
        - id
        - name
        - firmware
        - channel
        - online
        - seenAgoMs
        - link
        - sensors
        - actuators
      additionalProperties: false
      properties:
        id: { type: string, pattern: "^[A-Za-z0-9_-]+$" }
        name: { type: string }
        firmware: { enum: [stock, extended] }
        channel: { type: integer, minimum: 0, maximum: 125 }
        online: { type: boolean }
        seenAgoMs: { $ref: "#/components/schemas/Age" }
        link:
          type: object
          required: [lossPercent, replies, misses]
          additionalProperties: false
          properties:
            lossPercent: { type: integer }
            replies: { type: integer }
            misses: { type: integer }
        sensors: { type: array, items: { $ref: "#/components/schemas/Point" } }
        actuators: { type: array, items: { $ref: "#/components/schemas/Point" } }
    History:
      type: object
      required: [board, boardId, sensor, unit, samples]
      additionalProperties: false
      properties:
        board: { type: string }
        boardId: { type: string }
        sensor: { type: string }
        unit: { type: [string, "null"] }
        samples:
          type: array
          items:
            type: object
            required: [time, ageMs, value]
            additionalProperties: false
            properties:
              time:
                type: [string, "null"]
                format: date-time
                description: Null until the master has the time.
              ageMs: { $ref: "#/components/schemas/Age" }
              value: { $ref: "#/components/schemas/Value" }
    CommandResult:
      type: object
      required: [value, confirmed]
      additionalProperties: false
      properties: { value: { $ref: "#/components/schemas/Value" }, confirmed: { type: boolean } }
    Status:
      type: object
      required:
        - version
        - id
        - uptimeMs
        - time
        - heapBytes
        - radio
        - boards
        - joining
        - wifi
        - storage
        - mqtt
      additionalProperties: false
      properties:
        version: { type: string }
        id: { type: string }
        uptimeMs: { type: integer }
        time: { type: [string, "null"], format: date-time }
        heapBytes: { type: [integer, "null"] }
        radio:
          type: object
          required: [state, fault, resets, fifoFlushes, lostInterrupts]
          additionalProperties: false
          properties:
            state: { enum: [starting, scanning, running, fault] }
            fault:
              type: [object, "null"]
              required: [code, message, ageMs]
              additionalProperties: false
              properties:
                code: { enum: [miso-low, miso-high, garbled, lost-settings, ce] }
                message: { type: string }
                ageMs: { $ref: "#/components/schemas/Age" }
              description: The last fault, even if it is over.
            resets: { type: integer }
            fifoFlushes: { type: integer }
            lostInterrupts: { type: integer }
        boards:
          type: object
          required: [known, online, limit]
          additionalProperties: false
          properties: { known: { type: integer }, online: { type: integer }, limit: { type: integer } }
        joining:
          type: object
          required: [open, refusals, lastRefusal]
          additionalProperties: false
          properties:
            open: { type: boolean }
            refusals: { type: integer }
            lastRefusal:
              type: [object, "null"]
              required: [name, reason, ageMs]
              additionalProperties: false
              properties:
                name: { type: string }
                reason: { type: string }
                ageMs: { $ref: "#/components/schemas/Age" }
        wifi:
          type: object
          required: [address, error]
          additionalProperties: false
          properties: { address: { type: [string, "null"] }, error: { type: [string, "null"] } }
        storage:
          type: object
          required: [problem]
          additionalProperties: false
          properties: { problem: { type: [string, "null"] } }
        mqtt:
          type: object
          required: [state, error, topic]
          additionalProperties: false
          properties:
            state: { enum: [off, connecting, connected] }
            error: { type: [string, "null"] }
            topic: { type: [string, "null"] }
    Spectrum:
      type: object
      required: [scanning, ageMs, samples, minChannel, maxChannel, busyPercent, boards]
      additionalProperties: false
      properties:
        scanning: { type: boolean }
        ageMs: { $ref: "#/components/schemas/Age" }
        samples: { type: integer }
        minChannel: { type: integer, minimum: 0, maximum: 125 }
        maxChannel: { type: integer, minimum: 0, maximum: 125 }
        busyPercent:
          type: array
          minItems: 126
          maxItems: 126
          description: Indexed by channel.
          items: { type: integer, minimum: 0, maximum: 100 }
        boards:
          type: array
          items:
            type: object
            required: [id, name, channel]
            additionalProperties: false
            properties:
              id: { type: string }
              name: { type: string }
              channel: { type: integer, minimum: 0, maximum: 125 }
    Settings:
      type: object
      additionalProperties: false
      properties:
        pollMs: { type: integer, minimum: 10, maximum: 3600000 }
        interruptPollMs: { type: integer, minimum: 10, maximum: 3600000 }
        minChannel: { type: integer, minimum: 0, maximum: 125 }
        maxChannel: { type: integer, minimum: 0, maximum: 125 }
        joining: { type: boolean }
        powerDbm: { enum: [-18, -12, -6, 0, null] }
        historySeconds: { type: integer, minimum: 1, maximum: 86400 }
        readingNeedsSecret: { type: boolean }
        mqtt:
          type: object
          additionalProperties: false
          properties:
            url: { type: string }
            username: { type: string }
            password: { type: string, writeOnly: true }
            hasPassword: { type: boolean }
            discoveryPrefix: { type: string }
        spaceapi:
          type: object
          additionalProperties: false
          properties:
            space: { type: string }
            url: { type: string }
            logo: { type: string }
            email: { type: string }
            address: { type: string }
            lat: { type: [number, "null"] }
            lon: { type: [number, "null"] }
            door:
              type: [object, "null"]
              required: [board, sensor]
              additionalProperties: false
              properties:
                board: { type: string, description: A board's id. }
                sensor: { type: string }
                invert: { type: boolean }
            sensors:
              type: array
              maxItems: 8
              items:
                type: object
                required: [board, sensor, type]
                additionalProperties: false
                properties:
                  board: { type: string, description: A board's id. }
                  sensor: { type: string }
                  type:
                    enum:
                      - temperature
                      - humidity
                      - barometer
                      - carbondioxide
                      - power_consumption
                      - people_now_present
                      - door_locked
                  location: { type: string }
                  invert: { type: boolean }
        webhooks:
          type: array
          maxItems: 4
          items:
            type: object
            required: [name, board, sensor]
            additionalProperties: false
            properties:
              name: { type: string }
              board: { type: string, description: A board's id. }
              sensor: { type: string }
              holdSeconds: { type: number }
              method: { enum: [POST, PUT, GET] }
              url: { type: string, writeOnly: true }
              hasUrl: { type: boolean }
              authorization: { type: string, writeOnly: true }
              hasAuthorization: { type: boolean }
              format: { enum: [json, form, text] }
              body: { type: string }
              onText: { type: string }
              offText: { type: string }
    Simulator:
      type: object
      required: [boards, jammed, radioPlugged]
      additionalProperties: false
      properties:
        boards:
          type: array
          items:
            type: object
            required: [name, powered, sensors]
            additionalProperties: false
            properties:
              name: { type: string }
              powered: { type: boolean }
              sensors:
                type: array
                items:
                  type: object
                  required: [name, type, value]
                  additionalProperties: false
                  properties:
                    name: { type: string }
                    type: { enum: [bool, u8, i8, u16, i16, u32, i32, float, double, text] }
                    value: { $ref: "#/components/schemas/Value" }
        jammed: { type: array, items: { type: integer, minimum: 0, maximum: 125 } }
        radioPlugged: { type: boolean }
