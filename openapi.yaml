info:
  description: 'How many units to sample in each stratum of a survey.


    Post a table of strata with one target (`sample_size`, `budget` or `precision`) to a method''s route. Unknown fields are

    refused, and `null` in an optional field means absent. Every POST route also takes its tables as files: choose

    `multipart/form-data` as the request body. On the frame routes, a JSON body may hold `files` too, to settle how its

    records are read. A body may be sent with `Content-Encoding: gzip`.'
  title: Strataplan
  version: 1.2.0
servers:
- url: .
paths:
  /v1/allocations/equal:
    post:
      operationId: equal
      summary: Every stratum gets the same number
      description: 'A rule: every stratum gets the same number. Source: The textbook rule.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EqualRequest'
            example:
              strata:
              - id: large
                population: 1000
                mean: 100
                sd: 90
              - id: small
                population: 2000
                mean: 50
                sd: 45
              sample_size: 120
              options:
                fpc: false
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"sample_size":120,"options":{"fpc":false}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/proportional:
    post:
      operationId: proportional
      summary: Sizes follow the populations
      description: 'A rule: sizes follow the populations, so the sample is self-weighting. Source: Deming (1947), Plan A.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ProportionalRequest'
            example:
              strata:
              - id: large
                population: 1000
                mean: 100
                sd: 90
              - id: small
                population: 2000
                mean: 50
                sd: 45
              sample_size: 120
              options:
                fpc: false
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"sample_size":120,"options":{"fpc":false}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/size-proportional:
    post:
      operationId: size_proportional
      summary: Sizes follow the stratum totals
      description: 'A rule: sizes follow the stratum totals, which is Neyman''s rule when the sd is proportional to the mean.
        Source: Deming (1947), equations 29 to 32.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SizeProportionalRequest'
            example:
              strata:
              - id: large
                population: 1000
                mean: 100
                sd: 90
              - id: small
                population: 2000
                mean: 50
                sd: 45
              sample_size: 120
              options:
                fpc: false
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"sample_size":120,"options":{"fpc":false}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/power:
    post:
      operationId: power
      summary: A compromise between equal CVs in every stratum (q = 0) and Neyman's rule (q = 1)
      description: 'A rule: a compromise between equal CVs in every stratum (q = 0) and Neyman''s rule (q = 1). Source: Bankier
        (1988).'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PowerRequest'
            example:
              strata:
              - id: large
                population: 1000
                mean: 100
                sd: 90
              - id: small
                population: 2000
                mean: 50
                sd: 45
              sample_size: 120
              options:
                fpc: false
              basis: size
              q: 0.5
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"sample_size":120,"options":{"fpc":false},"basis":"size","q":0.5}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/neyman:
    post:
      operationId: neyman
      summary: The least variance of one variable for a sample size, or the fewest units for its precision
      description: 'The least variance of one variable for a sample size, or the fewest units for its precision. Source: Deming
        (1947), Plan B.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NeymanRequest'
            example:
              strata:
              - id: large
                population: 1000
                mean: 100
                sd: 90
              - id: small
                population: 2000
                mean: 50
                sd: 45
              sample_size: 120
              options:
                fpc: false
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"sample_size":120,"options":{"fpc":false}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/optimum:
    post:
      operationId: optimum
      summary: The least variance of one variable for a budget, or the least cost for its precision
      description: 'The least variance of one variable for a budget, or the least cost for its precision. Source: Deming (1947),
        Problems I and II.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OptimumRequest'
            example:
              strata:
              - population: 100
                cost: 8
                mean: 10
                sd: 3.33
              - population: 100
                cost: 4
                mean: 20
                sd: 3.54
              - population: 100
                cost: 1
                mean: 20
                sd: 11.73
              precision:
              - cv: 0.02
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"precision":[{"cv":0.02}]}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/take-all:
    post:
      operationId: take_all
      summary: The same as optimum, and shows each round of capping strata at their population
      description: 'The same as `optimum`, and shows each round of capping strata at their population. Source: Mergerson (1988).'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TakeAllRequest'
            example:
              strata:
              - population: 100
                cost: 8
                mean: 10
                sd: 3.33
              - population: 100
                cost: 4
                mean: 20
                sd: 3.54
              - population: 100
                cost: 1
                mean: 20
                sd: 11.73
              precision:
              - cv: 0.02
              options:
                rounding: up
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"precision":[{"cv":0.02}],"options":{"rounding":"up"}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/extended-neyman:
    post:
      operationId: extended_neyman
      summary: The least weighted sum of squared CVs
      description: 'The least weighted sum of squared CVs. Source: Rahim and Currie (1991), equation 3.1.3.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExtendedNeymanRequest'
            example:
              variables:
              - name: turnover
              - name: staff
              strata:
              - id: north-small
                population: 400
                cost: 2
                mean:
                - 120
                - 4
                sd:
                - 80
                - 3
                correlation:
                - - 1
                  - 0.7
                - - 0.7
                  - 1
                domains:
                  region: north
              - id: north-large
                population: 60
                cost: 5
                mean:
                - 1500
                - 38
                sd:
                - 900
                - 14
                correlation:
                - - 1
                  - 0.4
                - - 0.4
                  - 1
                domains:
                  region: north
              - id: south-small
                population: 300
                cost: 3
                mean:
                - 90
                - 5
                sd:
                - 70
                - 4
                correlation:
                - - 1
                  - 0.8
                - - 0.8
                  - 1
                domains:
                  region: south
              - id: south-large
                population: 40
                cost: 5
                mean:
                - 2100
                - 45
                sd:
                - 1600
                - 20
                correlation:
                - - 1
                  - 0.2
                - - 0.2
                  - 1
                domains:
                  region: south
              budget: 500
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"budget":500}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/yates:
    post:
      operationId: yates
      summary: The least weighted mean of the variances
      description: 'The least weighted mean of the variances. Source: Yates (1960), in Varshney and Ahsan (2011), section
        2.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/YatesRequest'
            example:
              strata:
              - population: 472
                cost: 6
                group: G1
                sd:
                - 5.237
                - 7.815
              - population: 559
                cost: 8
                group: G1
                sd:
                - 5.821
                - 7.949
              - population: 425
                cost: 7
                group: G1
                sd:
                - 5.238
                - 7.725
              - population: 218
                cost: 12
                group: G2
                sd:
                - 25.528
                - 30.125
              - population: 233
                cost: 11
                group: G2
                sd:
                - 22.232
                - 32.231
              - population: 328
                cost: 10
                group: G3
                sd:
                - 15.129
                - 18.455
              - population: 265
                cost: 15
                group: G3
                sd:
                - 40.125
                - 45.358
              budget: 4000
              options:
                fpc: false
                estimand: mean
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"budget":4000,"options":{"fpc":false,"estimand":"mean"}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/trace:
    post:
      operationId: trace
      summary: The least sum of the variances
      description: 'The least sum of the variances. Source: Sukhatme and others (1984), in Varshney and Ahsan (2011), section
        5.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TraceRequest'
            example:
              strata:
              - population: 472
                cost: 6
                group: G1
                sd:
                - 5.237
                - 7.815
              - population: 559
                cost: 8
                group: G1
                sd:
                - 5.821
                - 7.949
              - population: 425
                cost: 7
                group: G1
                sd:
                - 5.238
                - 7.725
              - population: 218
                cost: 12
                group: G2
                sd:
                - 25.528
                - 30.125
              - population: 233
                cost: 11
                group: G2
                sd:
                - 22.232
                - 32.231
              - population: 328
                cost: 10
                group: G3
                sd:
                - 15.129
                - 18.455
              - population: 265
                cost: 15
                group: G3
                sd:
                - 40.125
                - 45.358
              budget: 4000
              options:
                fpc: false
                estimand: mean
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"budget":4000,"options":{"fpc":false,"estimand":"mean"}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/cochran-average:
    post:
      operationId: cochran_average
      summary: Sizes follow the mean of the variables' own optima
      description: 'A rule: sizes follow the mean of the variables'' own optima. Source: Cochran (1977), in Varshney and Ahsan
        (2011), section 5.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CochranAverageRequest'
            example:
              strata:
              - population: 472
                cost: 6
                group: G1
                sd:
                - 5.237
                - 7.815
              - population: 559
                cost: 8
                group: G1
                sd:
                - 5.821
                - 7.949
              - population: 425
                cost: 7
                group: G1
                sd:
                - 5.238
                - 7.725
              - population: 218
                cost: 12
                group: G2
                sd:
                - 25.528
                - 30.125
              - population: 233
                cost: 11
                group: G2
                sd:
                - 22.232
                - 32.231
              - population: 328
                cost: 10
                group: G3
                sd:
                - 15.129
                - 18.455
              - population: 265
                cost: 15
                group: G3
                sd:
                - 40.125
                - 45.358
              budget: 4000
              options:
                fpc: false
                estimand: mean
                rounding: nearest
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"budget":4000,"options":{"fpc":false,"estimand":"mean","rounding":"nearest"}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/chatterjee:
    post:
      operationId: chatterjee
      summary: Sizes follow the root sum of squares of the variables' own optima
      description: 'A rule: sizes follow the root sum of squares of the variables'' own optima. Source: Chatterjee (1967),
        in Varshney and Ahsan (2011), section 5.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChatterjeeRequest'
            example:
              strata:
              - population: 472
                cost: 6
                group: G1
                sd:
                - 5.237
                - 7.815
              - population: 559
                cost: 8
                group: G1
                sd:
                - 5.821
                - 7.949
              - population: 425
                cost: 7
                group: G1
                sd:
                - 5.238
                - 7.725
              - population: 218
                cost: 12
                group: G2
                sd:
                - 25.528
                - 30.125
              - population: 233
                cost: 11
                group: G2
                sd:
                - 22.232
                - 32.231
              - population: 328
                cost: 10
                group: G3
                sd:
                - 15.129
                - 18.455
              - population: 265
                cost: 15
                group: G3
                sd:
                - 40.125
                - 45.358
              budget: 4000
              options:
                fpc: false
                estimand: mean
                rounding: nearest
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"budget":4000,"options":{"fpc":false,"estimand":"mean","rounding":"nearest"}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/mixed:
    post:
      operationId: mixed
      summary: Yates's criterion, among allocations in which each group of strata keeps its own rule
      description: 'Yates''s criterion, among allocations in which each group of strata keeps its own rule. Source: Varshney
        and Ahsan (2011), equation 2.9.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MixedRequest'
            example:
              strata:
              - population: 472
                cost: 6
                group: G1
                sd:
                - 5.237
                - 7.815
              - population: 559
                cost: 8
                group: G1
                sd:
                - 5.821
                - 7.949
              - population: 425
                cost: 7
                group: G1
                sd:
                - 5.238
                - 7.725
              - population: 218
                cost: 12
                group: G2
                sd:
                - 25.528
                - 30.125
              - population: 233
                cost: 11
                group: G2
                sd:
                - 22.232
                - 32.231
              - population: 328
                cost: 10
                group: G3
                sd:
                - 15.129
                - 18.455
              - population: 265
                cost: 15
                group: G3
                sd:
                - 40.125
                - 45.358
              budget: 4000
              options:
                fpc: false
                estimand: mean
              groups:
                G1: equal
                G2: proportional
                G3: optimum
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"budget":4000,"options":{"fpc":false,"estimand":"mean"},"groups":{"G1":"equal","G2":"proportional","G3":"optimum"}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/percentile:
    post:
      operationId: percentile
      summary: Each stratum takes a percentile of what the variables need
      description: 'A rule: each stratum takes a percentile of what the variables need. Below 100, targets may be missed.
        Source: Rahim and Currie (1991), section 3.2.2.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PercentileRequest'
            example:
              variables:
              - name: turnover
              - name: staff
              strata:
              - id: north-small
                population: 400
                cost: 2
                mean:
                - 120
                - 4
                sd:
                - 80
                - 3
                correlation:
                - - 1
                  - 0.7
                - - 0.7
                  - 1
                domains:
                  region: north
              - id: north-large
                population: 60
                cost: 5
                mean:
                - 1500
                - 38
                sd:
                - 900
                - 14
                correlation:
                - - 1
                  - 0.4
                - - 0.4
                  - 1
                domains:
                  region: north
              - id: south-small
                population: 300
                cost: 3
                mean:
                - 90
                - 5
                sd:
                - 70
                - 4
                correlation:
                - - 1
                  - 0.8
                - - 0.8
                  - 1
                domains:
                  region: south
              - id: south-large
                population: 40
                cost: 5
                mean:
                - 2100
                - 45
                sd:
                - 1600
                - 20
                correlation:
                - - 1
                  - 0.2
                - - 0.2
                  - 1
                domains:
                  region: south
              precision:
              - cv: 0.05
              percentile: 100
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"precision":[{"cv":0.05}],"percentile":100}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/bethel:
    post:
      operationId: bethel
      summary: The least cost at which every precision target holds
      description: 'The least cost at which every precision target holds. Source: Bethel (1989), in Rahim and Currie (1991),
        section 3.2.1.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BethelRequest'
            example:
              variables:
              - name: turnover
              - name: staff
              strata:
              - id: north-small
                population: 400
                cost: 2
                mean:
                - 120
                - 4
                sd:
                - 80
                - 3
                correlation:
                - - 1
                  - 0.7
                - - 0.7
                  - 1
                domains:
                  region: north
              - id: north-large
                population: 60
                cost: 5
                mean:
                - 1500
                - 38
                sd:
                - 900
                - 14
                correlation:
                - - 1
                  - 0.4
                - - 0.4
                  - 1
                domains:
                  region: north
              - id: south-small
                population: 300
                cost: 3
                mean:
                - 90
                - 5
                sd:
                - 70
                - 4
                correlation:
                - - 1
                  - 0.8
                - - 0.8
                  - 1
                domains:
                  region: south
              - id: south-large
                population: 40
                cost: 5
                mean:
                - 2100
                - 45
                sd:
                - 1600
                - 20
                correlation:
                - - 1
                  - 0.2
                - - 0.2
                  - 1
                domains:
                  region: south
              precision:
              - cv: 0.05
              - domain: region
                cv: 0.07
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"precision":[{"cv":0.05},{"domain":"region","cv":0.07}]}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/minimax:
    post:
      operationId: minimax
      summary: For a size or a budget, the least worst ratio of a standard error to its target
      description: 'For a size or a budget, the least worst ratio of a standard error to its target. Source: Answers Rahim
        and Currie (1991), section 3.2.1 (ii).'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MinimaxRequest'
            example:
              variables:
              - name: turnover
              - name: staff
              strata:
              - id: north-small
                population: 400
                cost: 2
                mean:
                - 120
                - 4
                sd:
                - 80
                - 3
                correlation:
                - - 1
                  - 0.7
                - - 0.7
                  - 1
                domains:
                  region: north
              - id: north-large
                population: 60
                cost: 5
                mean:
                - 1500
                - 38
                sd:
                - 900
                - 14
                correlation:
                - - 1
                  - 0.4
                - - 0.4
                  - 1
                domains:
                  region: north
              - id: south-small
                population: 300
                cost: 3
                mean:
                - 90
                - 5
                sd:
                - 70
                - 4
                correlation:
                - - 1
                  - 0.8
                - - 0.8
                  - 1
                domains:
                  region: south
              - id: south-large
                population: 40
                cost: 5
                mean:
                - 2100
                - 45
                sd:
                - 1600
                - 20
                correlation:
                - - 1
                  - 0.2
                - - 0.2
                  - 1
                domains:
                  region: south
              precision:
              - domain: region
                cv: 0.05
              budget: 500
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"precision":[{"domain":"region","cv":0.05}],"budget":500}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/generalized-variance:
    post:
      operationId: generalized_variance
      summary: The least determinant of the estimates' covariance matrix
      description: 'The least determinant of the estimates'' covariance matrix. Source: Kim, On optimum allocation in stratified
        random sampling, section 3.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/GeneralizedVarianceRequest'
            example:
              variables:
              - name: turnover
              - name: staff
              strata:
              - id: north-small
                population: 400
                cost: 2
                mean:
                - 120
                - 4
                sd:
                - 80
                - 3
                correlation:
                - - 1
                  - 0.7
                - - 0.7
                  - 1
                domains:
                  region: north
              - id: north-large
                population: 60
                cost: 5
                mean:
                - 1500
                - 38
                sd:
                - 900
                - 14
                correlation:
                - - 1
                  - 0.4
                - - 0.4
                  - 1
                domains:
                  region: north
              - id: south-small
                population: 300
                cost: 3
                mean:
                - 90
                - 5
                sd:
                - 70
                - 4
                correlation:
                - - 1
                  - 0.8
                - - 0.8
                  - 1
                domains:
                  region: south
              - id: south-large
                population: 40
                cost: 5
                mean:
                - 2100
                - 45
                sd:
                - 1600
                - 20
                correlation:
                - - 1
                  - 0.2
                - - 0.2
                  - 1
                domains:
                  region: south
              sample_size: 150
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"sample_size":150}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/shares:
    post:
      operationId: shares
      summary: Sizes follow each stratum's share, within its bounds
      description: 'A rule: sizes follow each stratum''s `share`, within its bounds. Source: The caller''s own rule.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SharesRequest'
            example:
              strata:
              - id: large
                population: 1000
                mean: 100
                sd: 90
                share: 0.6
              - id: small
                population: 2000
                mean: 50
                sd: 45
                share: 0.4
              sample_size: 120
              options:
                fpc: false
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"sample_size":120,"options":{"fpc":false}}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/allocations/two-stage:
    post:
      operationId: two_stage
      summary: 'Whole clusters and a take in each: the least cost for precision targets, or the most precision for a budget'
      description: 'Whole clusters and a take in each: the least cost for precision targets, or the most precision for a budget.
        Source: Cochran (1977), chapter 10.'
      tags:
      - allocations
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TwoStageRequest'
            example:
              strata:
              - id: town
                population: 60000
                clusters: 400
                mean: 520
                sd: 410
                icc: 0.08
                cluster_cost: 180
                cost: 25
              - id: country
                population: 36000
                clusters: 450
                mean: 310
                sd: 290
                icc: 0.15
                cluster_cost: 420
                cost: 30
              precision:
              - cv: 0.05
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"precision":[{"cv":0.05}]}'
              required:
              - strata
      responses:
        '200':
          description: How many units to select in each stratum, and what that buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Allocation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/evaluations:
    post:
      operationId: evaluate
      summary: The precision and cost of an allocation that you supply, and the gains from stratifying
      description: The precision and cost of an allocation that you supply, and the gains from stratifying.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EvaluationRequest'
            example:
              strata:
              - id: large
                population: 1000
                mean: 100
                sd: 90
                sample_size: 40
              - id: small
                population: 2000
                mean: 50
                sd: 45
                sample_size: 80
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{}'
              required:
              - strata
      responses:
        '200':
          description: What a given allocation buys.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Evaluation'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/comparisons:
    post:
      operationId: compare
      summary: Several methods on one design, side by side
      description: Several methods on one design, side by side.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComparisonRequest'
            example:
              strata:
              - population: 472
                cost: 6
                group: G1
                sd:
                - 5.237
                - 7.815
              - population: 559
                cost: 8
                group: G1
                sd:
                - 5.821
                - 7.949
              - population: 425
                cost: 7
                group: G1
                sd:
                - 5.238
                - 7.725
              - population: 218
                cost: 12
                group: G2
                sd:
                - 25.528
                - 30.125
              - population: 233
                cost: 11
                group: G2
                sd:
                - 22.232
                - 32.231
              - population: 328
                cost: 10
                group: G3
                sd:
                - 15.129
                - 18.455
              - population: 265
                cost: 15
                group: G3
                sd:
                - 40.125
                - 45.358
              budget: 4000
              options:
                fpc: false
                estimand: mean
              methods:
              - method: proportional
              - method: chatterjee
              - method: trace
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"budget":4000,"options":{"fpc":false,"estimand":"mean"},"methods":[{"method":"proportional"},{"method":"chatterjee"},{"method":"trace"}]}'
              required:
              - strata
      responses:
        '200':
          description: Several methods on one design.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/frontiers:
    post:
      operationId: frontier
      summary: What precision each budget or sample size buys
      description: What precision each budget or sample size buys.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FrontierRequest'
            example:
              variables:
              - name: turnover
              - name: staff
              strata:
              - id: north-small
                population: 400
                cost: 2
                mean:
                - 120
                - 4
                sd:
                - 80
                - 3
                correlation:
                - - 1
                  - 0.7
                - - 0.7
                  - 1
                domains:
                  region: north
              - id: north-large
                population: 60
                cost: 5
                mean:
                - 1500
                - 38
                sd:
                - 900
                - 14
                correlation:
                - - 1
                  - 0.4
                - - 0.4
                  - 1
                domains:
                  region: north
              - id: south-small
                population: 300
                cost: 3
                mean:
                - 90
                - 5
                sd:
                - 70
                - 4
                correlation:
                - - 1
                  - 0.8
                - - 0.8
                  - 1
                domains:
                  region: south
              - id: south-large
                population: 40
                cost: 5
                mean:
                - 2100
                - 45
                sd:
                - 1600
                - 20
                correlation:
                - - 1
                  - 0.2
                - - 0.2
                  - 1
                domains:
                  region: south
              method: extended-neyman
              budgets:
              - 200
              - 400
              - 800
          multipart/form-data:
            schema:
              type: object
              properties:
                strata:
                  type: string
                  format: binary
                  description: The strata table, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"method":"extended-neyman","budgets":[200,400,800]}'
              required:
              - strata
      responses:
        '200':
          description: Precision against cost.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Frontier'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/frames/summaries:
    post:
      operationId: summarise
      summary: Unit records to a table of strata that any allocation route takes
      description: Unit records to a table of strata that any allocation route takes.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SummaryRequest'
            example:
              units:
              - region: north
                staff: 2
                turnover: 50
              - region: north
                staff: 3
                turnover: 110
              - region: north
                staff: 5
                turnover: 120
              - region: north
                staff: 9
                turnover: 340
              - region: north
                staff: 14
                turnover: 380
              - region: north
                staff: 40
                turnover: 1500
              - region: south
                staff: 1
                turnover: 45
              - region: south
                staff: 4
                turnover: 90
              - region: south
                staff: 6
                turnover: 230
              - region: south
                staff: 8
                turnover: 200
              - region: south
                staff: 20
                turnover: 810
              - region: south
                staff: 33
                turnover: 950
              stratify_by:
              - region
              variables:
              - turnover
              - staff
              domains:
              - region
          multipart/form-data:
            schema:
              type: object
              properties:
                units:
                  type: string
                  format: binary
                  description: The unit records, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"stratify_by":["region"],"variables":["turnover","staff"],"domains":["region"]}'
              required:
              - units
      responses:
        '200':
          description: A frame as a table of strata.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FrameSummary'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/frames/stratifications:
    post:
      operationId: stratify
      summary: Build candidate stratifications of a frame, and rank them by Kim's criterion
      description: Build candidate stratifications of a frame, and rank them by Kim's criterion.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StratificationRequest'
            example:
              units:
              - region: north
                staff: 2
                turnover: 50
              - region: north
                staff: 3
                turnover: 110
              - region: north
                staff: 5
                turnover: 120
              - region: north
                staff: 9
                turnover: 340
              - region: north
                staff: 14
                turnover: 380
              - region: north
                staff: 40
                turnover: 1500
              - region: south
                staff: 1
                turnover: 45
              - region: south
                staff: 4
                turnover: 90
              - region: south
                staff: 6
                turnover: 230
              - region: south
                staff: 8
                turnover: 200
              - region: south
                staff: 20
                turnover: 810
              - region: south
                staff: 33
                turnover: 950
              variables:
              - staff
              - turnover
              sample_size: 5
              strata_count: 2
              candidates:
              - region
          multipart/form-data:
            schema:
              type: object
              properties:
                units:
                  type: string
                  format: binary
                  description: The unit records, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"variables":["staff","turnover"],"sample_size":5,"strata_count":2,"candidates":["region"]}'
              required:
              - units
      responses:
        '200':
          description: Candidate stratifications, ranked.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stratification'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/frames/designs:
    post:
      operationId: design
      summary: Find a frame's best strata and their sizes, and draw the sample if asked
      description: Find a frame's best strata and their sizes, and draw the sample if asked.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DesignRequest'
            example:
              units:
              - region: north
                staff: 2
                turnover: 50
              - region: north
                staff: 3
                turnover: 110
              - region: north
                staff: 5
                turnover: 120
              - region: north
                staff: 9
                turnover: 340
              - region: north
                staff: 14
                turnover: 380
              - region: north
                staff: 40
                turnover: 1500
              - region: south
                staff: 1
                turnover: 45
              - region: south
                staff: 4
                turnover: 90
              - region: south
                staff: 6
                turnover: 230
              - region: south
                staff: 8
                turnover: 200
              - region: south
                staff: 20
                turnover: 810
              - region: south
                staff: 33
                turnover: 950
              variables:
              - turnover
              cut_by:
              - turnover
              strata_count: 3
              residuals:
                turnover:
                  sd: 0.1
                  power: 1
              precision:
              - cv: 0.1
          multipart/form-data:
            schema:
              type: object
              properties:
                units:
                  type: string
                  format: binary
                  description: The unit records, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                history:
                  type: string
                  format: binary
                  description: Last time's sample, or a pilot, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata
                    or SAS.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"variables":["turnover"],"cut_by":["turnover"],"strata_count":3,"residuals":{"turnover":{"sd":0.1,"power":1}},"precision":[{"cv":0.1}]}'
              required:
              - units
      responses:
        '200':
          description: Strata and their sizes. The status, the bound and the gap speak of the cuts and the sizes together.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Design'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/frames/samples:
    post:
      operationId: draw
      summary: Draw a plan's sample from a frame, in a way that anyone can check
      description: Draw a plan's sample from a frame, in a way that anyone can check.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SampleRequest'
            example:
              units:
              - firm: F01
                region: north
                staff: 2
                turnover: 50
              - firm: F02
                region: north
                staff: 3
                turnover: 110
              - firm: F03
                region: north
                staff: 5
                turnover: 120
              - firm: F04
                region: north
                staff: 9
                turnover: 340
              - firm: F05
                region: north
                staff: 14
                turnover: 380
              - firm: F06
                region: north
                staff: 40
                turnover: 1500
              - firm: F07
                region: south
                staff: 1
                turnover: 45
              - firm: F08
                region: south
                staff: 4
                turnover: 90
              - firm: F09
                region: south
                staff: 6
                turnover: 230
              - firm: F10
                region: south
                staff: 8
                turnover: 200
              - firm: F11
                region: south
                staff: 20
                turnover: 810
              - firm: F12
                region: south
                staff: 33
                turnover: 950
              id: firm
              stratify_by:
              - region
              strata:
              - id: north
                sample_size: 3
              - id: south
                sample_size: 2
              selection:
                seed: '2027'
                reserves: 1
          multipart/form-data:
            schema:
              type: object
              properties:
                units:
                  type: string
                  format: binary
                  description: The unit records, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                strata:
                  type: string
                  format: binary
                  description: 'A saved plan: an answer that has the strata and their sample sizes.'
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"id":"firm","stratify_by":["region"],"strata":[{"id":"north","sample_size":3},{"id":"south","sample_size":2}],"selection":{"seed":"2027","reserves":1}}'
              required:
              - units
      responses:
        '200':
          description: The units to visit.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sample'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/frames/verifications:
    post:
      operationId: verify
      summary: What a plan delivers on a frame, by formula and by simulating its real draw
      description: What a plan delivers on a frame, by formula and by simulating its real draw.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - html
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VerificationRequest'
            example:
              units:
              - region: north
                staff: 2
                turnover: 50
              - region: north
                staff: 3
                turnover: 110
              - region: north
                staff: 5
                turnover: 120
              - region: north
                staff: 9
                turnover: 340
              - region: north
                staff: 14
                turnover: 380
              - region: north
                staff: 40
                turnover: 1500
              - region: south
                staff: 1
                turnover: 45
              - region: south
                staff: 4
                turnover: 90
              - region: south
                staff: 6
                turnover: 230
              - region: south
                staff: 8
                turnover: 200
              - region: south
                staff: 20
                turnover: 810
              - region: south
                staff: 33
                turnover: 950
              stratify_by:
              - region
              strata:
              - id: north
                sample_size: 3
              - id: south
                sample_size: 2
              variables:
              - turnover
              replicates: 100
          multipart/form-data:
            schema:
              type: object
              properties:
                units:
                  type: string
                  format: binary
                  description: The unit records, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                strata:
                  type: string
                  format: binary
                  description: 'A saved plan: an answer that has the strata and their sample sizes.'
                precision:
                  type: string
                  format: binary
                  description: Precision entries, or a SamplingStrata or R2BEAT errors table.
                history:
                  type: string
                  format: binary
                  description: Last time's sample, or a pilot, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata
                    or SAS.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{"stratify_by":["region"],"strata":[{"id":"north","sample_size":3},{"id":"south","sample_size":2}],"variables":["turnover"],"replicates":100}'
              required:
              - units
      responses:
        '200':
          description: What a plan delivers on a frame. Strata that have no units there are left out.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Verification'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/html:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/frames/previews:
    post:
      operationId: preview
      summary: A table's columns and their kinds, to choose from in a request
      description: A table's columns and their kinds, to choose from in a request.
      tags:
      - planning
      security:
      - {}
      - bearer: []
      parameters:
      - name: format
        in: query
        description: The answer's format, in place of `Accept`.
        schema:
          type: string
          enum:
          - json
          - csv
          - xlsx
          - parquet
          - zip
      - name: table
        in: query
        description: Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. By default,
          CSV and Parquet hold the main one, and xlsx all.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PreviewRequest'
            example:
              units:
              - region: north
                staff: 2
                turnover: 50
              - region: north
                staff: 3
                turnover: 110
              - region: north
                staff: 5
                turnover: 120
              - region: north
                staff: 9
                turnover: 340
              - region: north
                staff: 14
                turnover: 380
              - region: north
                staff: 40
                turnover: 1500
              - region: south
                staff: 1
                turnover: 45
              - region: south
                staff: 4
                turnover: 90
              - region: south
                staff: 6
                turnover: 230
              - region: south
                staff: 8
                turnover: 200
              - region: south
                staff: 20
                turnover: 810
              - region: south
                staff: 33
                turnover: 950
          multipart/form-data:
            schema:
              type: object
              properties:
                units:
                  type: string
                  format: binary
                  description: The unit records, as CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS.
                request:
                  type: string
                  description: 'The rest of the request, as JSON. It may hold `files`: see the schema Files.'
                  example: '{}'
              required:
              - units
      responses:
        '200':
          description: What a table holds.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Preview'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/zip:
              schema:
                type: string
                format: binary
        '400':
          $ref: '#/components/responses/Malformed'
        '401':
          $ref: '#/components/responses/Unauthorized'
        '406':
          $ref: '#/components/responses/NotAcceptable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedMediaType'
        '422':
          $ref: '#/components/responses/Invalid'
        '503':
          $ref: '#/components/responses/Busy'
        '504':
          $ref: '#/components/responses/DeadlineExceeded'
  /v1/methods:
    get:
      operationId: methods
      summary: The methods
      tags:
      - allocations
      responses:
        '200':
          description: The methods.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Methods'
        '401':
          $ref: '#/components/responses/Unauthorized'
      security:
      - {}
      - bearer: []
  /healthz:
    get:
      operationId: healthz
      summary: Liveness
      tags:
      - operations
      responses:
        '200':
          description: The process answers.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
  /readyz:
    get:
      operationId: readyz
      summary: Readiness
      tags:
      - operations
      responses:
        '200':
          description: It takes requests.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '503':
          $ref: '#/components/responses/Busy'
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      tags:
      - operations
      responses:
        '200':
          description: The metrics of all workers.
          content:
            text/plain:
              schema:
                type: string
openapi: 3.1.0
components:
  schemas:
    FileOptions:
      description: How to read one table. Each is needed only when a message asks for it.
      type: object
      properties:
        encoding:
          description: The text encoding, such as `cp1250`.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        delimiter:
          description: The character between cells.
          anyOf:
          - type: string
            enum:
            - "\t"
            - ;
            - ','
            - '|'
            - ' '
          - type: 'null'
        decimal:
          description: The decimal mark. The other one then separates thousands.
          anyOf:
          - type: string
            enum:
            - .
            - ','
          - type: 'null'
        sheet:
          description: The name of the workbook's sheet.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        skip_rows:
          type:
          - array
          - 'null'
          description: Rows to leave out, from 1.
          items:
            type: integer
            minimum: 1
            maximum: 1000000000
        row_names:
          description: Each row starts with a row name that has no heading, as R's write.table saves it.
          anyOf:
          - type: boolean
          - type: 'null'
        no_totals_row:
          description: A row that looks like a total is an ordinary row.
          anyOf:
          - type: boolean
          - type: 'null'
        missing:
          type:
          - array
          - string
          - 'null'
          description: What marks a missing value, in place of `NA` and the like.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        case_sensitive:
          description: Labels that differ only in letter case, or as 1 and 1.0, are different.
          anyOf:
          - type: boolean
          - type: 'null'
        columns:
          description: By our name for a column, such as "population", its heading in the file.
          anyOf:
          - type: object
            additionalProperties:
              anyOf:
              - type: string
                minLength: 1
                maxLength: 1000
              - type: integer
          - type: 'null'
        ignore:
          type:
          - array
          - string
          - 'null'
          description: Headings not to read.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
      additionalProperties: false
    Files:
      description: How to read each uploaded file.
      type: object
      properties:
        strata:
          description: For the `strata` file.
          anyOf:
          - $ref: '#/components/schemas/FileOptions'
          - type: 'null'
        units:
          description: For the `units` file.
          anyOf:
          - $ref: '#/components/schemas/FileOptions'
          - type: 'null'
        history:
          description: For the `history` file.
          anyOf:
          - $ref: '#/components/schemas/FileOptions'
          - type: 'null'
        precision:
          description: For the `precision` file.
          anyOf:
          - $ref: '#/components/schemas/FileOptions'
          - type: 'null'
      additionalProperties: false
    Fault:
      description: One thing that is wrong.
      type: object
      properties:
        message:
          type: string
          description: What is wrong, and what to do about it.
        pointer:
          type: string
          description: A JSON pointer into the request.
        file:
          type: string
          description: The uploaded part.
        row:
          type: integer
          description: The row of that file, from 1.
        column:
          type: string
          description: The column's heading.
        reachable:
          type: number
          description: For an infeasible target, the nearest value that can be reached.
      required:
      - message
    Problem:
      description: An error, as in RFC 9457.
      type: object
      properties:
        type:
          type: string
          description: A URN for the code.
        title:
          type: string
          description: The kind of problem.
        status:
          type: integer
          description: The HTTP status.
        code:
          type: string
          description: A stable name for the kind of problem.
        detail:
          type: string
          description: The first fault, as one line.
        errors:
          type: array
          description: The faults, up to 100.
          items:
            $ref: '#/components/schemas/Fault'
      required:
      - code
      - detail
      - errors
      - status
      - title
      - type
    Stratum:
      description: 'One stratum. Give its spread one way: `sd`, `variance`, `proportion` or `covariance`.'
      type: object
      properties:
        id:
          description: A unique name. The default is the position, from 1.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        population:
          description: The number of units. Required, but for `relative_size`.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        relative_size:
          description: An area or a share of an unlimited population, in place of `population` in every stratum.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        mean:
          description: The mean per unit, needed for CVs. An array in the order of `variables`, or a plain number when there
            is one variable.
          anyOf:
          - type: number
            minimum: -1.0e+50
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: -1.0e+50
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        sd:
          description: The standard deviation between units. An array in the order of `variables`, or a plain number when
            there is one variable.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        variance:
          description: The variance between units. An array in the order of `variables`, or a plain number when there is one
            variable.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+100
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+100
            minItems: 1
          - type: 'null'
        proportion:
          description: The share of units with a trait; it sets the mean too. An array in the order of `variables`, or a plain
            number when there is one variable.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1
            minItems: 1
          - type: 'null'
        covariance:
          description: The covariance matrix of the variables between units.
          anyOf:
          - type: array
            items:
              type: array
              items:
                type: number
                minimum: -1.0e+100
                maximum: 1.0e+100
            minItems: 1
          - type: 'null'
        correlation:
          description: The correlation matrix, to go with `sd` or `variance`.
          anyOf:
          - type: array
            items:
              type: array
              items:
                type: number
                minimum: -1.000000001
                maximum: 1.000000001
            minItems: 1
          - type: 'null'
        cost:
          description: The cost of a selected unit, above 0; 1 by default. Per-variable costs are summed.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+30
            minItems: 1
          - type: 'null'
        min:
          description: The least sample size, in place of `min_per_stratum`.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        max:
          description: The greatest sample size. The population always caps it.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        take_all:
          description: Select every unit.
          anyOf:
          - type: boolean
          - type: 'null'
        response_rate:
          description: The share of selected units that respond; 1 by default.
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1
          - type: 'null'
        design_effect:
          description: 'A factor on the stratum''s variance, 1 by default: one number, or one per variable.'
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1000000
          - type: array
            items:
              type: number
              minimum: 1.0e-06
              maximum: 1000000
            minItems: 1
          - type: 'null'
        domains:
          description: 'The stratum''s value of each domain type, such as `{"region": "north"}`.'
          anyOf:
          - type: object
            additionalProperties:
              anyOf:
              - type: string
                minLength: 1
                maxLength: 1000
              - type: integer
          - type: 'null'
        group:
          description: The stratum's group, for `mixed`.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        share:
          description: The stratum's share of the sample, on any scale; only for `shares`.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        icc:
          description: 'For `two-stage`: the intraclass correlation, 1 − (pooled variance within clusters) / variance. One
            number, or one per variable; 0 by default.'
          anyOf:
          - type: number
            minimum: -1000000000000
            maximum: 1000000000000
          - type: array
            items:
              type: number
              minimum: -1000000000000
              maximum: 1000000000000
            minItems: 1
          - type: 'null'
        clusters:
          description: 'For `two-stage`: how many clusters there are. It caps the take at population / clusters.'
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        cluster_cost:
          description: 'For `two-stage`: the cost of a cluster drawn; 0 by default.'
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        min_take:
          description: 'For `two-stage`: the fewest units in a cluster; 1 by default.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        max_take:
          description: 'For `two-stage`: the most units in a cluster.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        min_clusters:
          description: 'For `two-stage`: the fewest clusters; 2 by default.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        max_clusters:
          description: 'For `two-stage`: the most clusters to draw.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        per_mean:
          description: 'For a ratio R: the mean of its denominator x; for others, 1.'
          anyOf:
          - type: number
            minimum: -1.0e+50
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: -1.0e+50
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        per_sd:
          description: The sd of x; for others, 0. `sd` is then that of y − R x.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        per_correlation:
          description: The correlation of x with y − R x.
          anyOf:
          - type: number
            minimum: -1.000000001
            maximum: 1.000000001
          - type: array
            items:
              type: number
              minimum: -1.000000001
              maximum: 1.000000001
            minItems: 1
          - type: 'null'
        scheme:
          description: As a design by size or in clusters gives it. Only `verify` can judge such a plan.
          anyOf:
          - type: object
            additionalProperties: true
          - type: string
          - type: 'null'
      additionalProperties: false
    Variable:
      description: One survey variable.
      type: object
      properties:
        name:
          description: A unique name. The defaults are `y1`, `y2`, …
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        weight:
          default: 1
          description: Its importance in `extended-neyman`, `yates`, `mixed` and `two-stage`.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        total:
          description: The population total, in place of the sum over the strata's means.
          anyOf:
          - type: number
            minimum: -1.0e+50
            maximum: 1.0e+50
          - type: 'null'
        unit_cv:
          description: Where a stratum gives no spread, its sd is this times its |mean|.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000
          - type: 'null'
        estimand:
          description: What is estimated of it, in place of the option `estimand`.
          anyOf:
          - type: string
            enum:
            - total
            - mean
            - ratio
          - type: 'null'
      additionalProperties: false
    Options:
      description: How variances are defined, and how the answer is found.
      type: object
      properties:
        min_per_stratum:
          default: 2
          description: The least size of a stratum's sample.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        min_respondents:
          default: 0
          description: Raises each least size to this over the stratum's `response_rate`, within its greatest size.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        take_all_up_to:
          default: 0
          description: Strata of at most this population are take-all.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        fpc:
          default: true
          description: Apply the finite population correction.
          anyOf:
          - type: boolean
          - type: 'null'
        sd_divisor:
          default: N-1
          description: The divisor of the given spreads.
          anyOf:
          - type: string
            enum:
            - N-1
            - N
          - type: 'null'
        estimand:
          default: total
          description: The scale of variances, standard errors and margins, in and out.
          anyOf:
          - type: string
            enum:
            - total
            - mean
          - type: 'null'
        rounding:
          default: auto
          description: '`auto` keeps to the target. The others round as papers do, and warn.'
          anyOf:
          - type: string
            enum:
            - auto
            - up
            - nearest
          - type: 'null'
        solver:
          default: auto
          description: The continuous solver of `bethel` and `minimax`.
          anyOf:
          - type: string
            enum:
            - auto
            - native
            - cvxpy
          - type: 'null'
        search_seconds:
          default: 0
          description: 'Extra time for whole sizes: it can prove a small problem, and seldom changes a large one.'
          anyOf:
          - type: number
            minimum: 0
            maximum: 86400
          - type: 'null'
      additionalProperties: false
    Precision:
      description: A limit on sampling error, in one of four measures. Where two entries name one estimate, the later wins.
      type: object
      properties:
        cv:
          description: The greatest coefficient of variation; 0.02 is 2%.
          anyOf:
          - type: number
            minimum: 1.0e-15
            maximum: 1000000
          - type: 'null'
        variance:
          description: The greatest variance of the estimand.
          anyOf:
          - type: number
            minimum: 1.0e-100
            maximum: 1.0e+100
          - type: 'null'
        standard_error:
          description: The greatest standard error of the estimand.
          anyOf:
          - type: number
            minimum: 1.0e-50
            maximum: 1.0e+50
          - type: 'null'
        margin_of_error:
          description: The greatest half-width of a normal interval.
          anyOf:
          - type: number
            minimum: 1.0e-50
            maximum: 1.0e+50
          - type: 'null'
        confidence:
          description: The level of that interval; 0.95 by default.
          anyOf:
          - type: number
            minimum: 0.01
            exclusiveMaximum: 1
          - type: 'null'
        variable:
          description: The variable's name. When absent, the limit holds for each variable.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        domain:
          description: A domain type, or `id` for each stratum. When absent, the limit holds for the whole population.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        value:
          description: One value of that domain. When absent, the limit holds for each value.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
      additionalProperties: false
    EqualRequest:
      description: 'Nothing: every stratum gets the same number.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    HeadingRead:
      description: How one column of a file was read.
      type: object
      properties:
        heading:
          type: string
          description: As the file has it.
        read_as:
          type:
          - string
          - 'null'
          description: Our name for the column, or for a frame the kind of its values; null if not read.
      required:
      - heading
      - read_as
    FileRead:
      description: How one uploaded table was read.
      type: object
      properties:
        format:
          type: string
          description: What its content showed it to be, such as `text`, `xlsx` or `spss`.
        sheet:
          type:
          - string
          - 'null'
          description: The workbook's sheet.
        header_row:
          type: integer
          description: The row of its headings, from 1.
        row_count:
          type: integer
          description: The rows of data that were read.
        columns:
          type: array
          description: Its columns, in order.
          items:
            $ref: '#/components/schemas/HeadingRead'
      required:
      - columns
      - format
      - header_row
      - row_count
      - sheet
    Warning:
      description: Something to know before using the answer.
      type: object
      properties:
        code:
          type: string
          description: A stable name, such as `targets_missed`.
        message:
          type: string
          description: What happened, and where.
      required:
      - code
      - message
    StratumResult:
      description: One stratum's sample.
      type: object
      properties:
        id:
          type: string
          description: The stratum's id.
        population:
          type:
          - integer
          - 'null'
          description: Its number of units; null if it has a `relative_size`.
        sample_size:
          type: integer
          description: The units to select.
        continuous_size:
          type: number
          description: The size before whole numbers were required.
        sampling_fraction:
          type:
          - number
          - 'null'
          description: Sample size over population.
        weight:
          type:
          - number
          - 'null'
          description: 'Population, or relative size, over sample size: the design weight.'
        unit_cost:
          type: number
          description: The cost of one unit.
        cost:
          type: number
          description: The cost of this sample.
        bound:
          type:
          - string
          - 'null'
          enum:
          - min
          - max
          - take_all
          - null
          description: The bound that the continuous size stands at.
        relative_size:
          type: number
          description: As it was given, in place of a population.
        sampled_clusters:
          type: integer
          description: 'In two stages: the clusters to draw.'
        take:
          type:
          - integer
          - 'null'
          description: 'In two stages: the units to draw in each cluster. Null where every unit is taken, unless population
            / clusters is whole.'
        clusters:
          type:
          - integer
          - 'null'
          description: 'In two stages: how many clusters there are; null if not given.'
        cluster_cost:
          type: number
          description: 'In two stages: the cost of one cluster, apart from its units.'
        continuous_clusters:
          type: number
          description: 'In two stages: the clusters before whole numbers were required.'
      required:
      - bound
      - continuous_size
      - cost
      - id
      - population
      - sample_size
      - sampling_fraction
      - unit_cost
      - weight
    Totals:
      description: The sums over all strata.
      type: object
      properties:
        population:
          type:
          - integer
          - 'null'
          description: All units; null if the strata have relative sizes.
        sample_size:
          type: integer
          description: The units to select.
        cost:
          type: number
          description: The fixed cost plus that of the units, and of any clusters.
        sampled_clusters:
          type: integer
          description: 'In two stages: the clusters to draw.'
      required:
      - cost
      - population
      - sample_size
    Estimate:
      description: The precision of one estimate at the sizes returned.
      type: object
      properties:
        variable:
          type: string
          description: The variable's name.
        domain:
          type:
          - string
          - 'null'
          description: The domain type; null for the whole population.
        value:
          type:
          - string
          - 'null'
          description: The value of that domain.
        variance:
          type:
          - number
          - 'null'
          description: Null if a spread is unknown, or a stratum that varies has no sample.
        standard_error:
          type:
          - number
          - 'null'
          description: The root of the variance.
        cv:
          type:
          - number
          - 'null'
          description: Null if the total is zero or unknown.
        target_variance:
          type:
          - number
          - 'null'
          description: The limit on the variance, if there is one.
        target_cv:
          type:
          - number
          - 'null'
          description: That limit as a CV.
        met:
          type:
          - boolean
          - 'null'
          description: Whether the limit holds; null without one.
        cost_elasticity:
          type:
          - number
          - 'null'
          description: d ln(cost) / d ln(target standard error) at the continuous solution; 0 if slack.
        clustering_effect:
          type:
          - number
          - 'null'
          description: 'In two stages: the variance over that of the same units drawn one by one; null where that is 0.'
        estimand:
          type: string
          enum:
          - total
          - mean
          - ratio
          description: What is estimated, which is the scale of its errors.
        estimate:
          type:
          - number
          - 'null'
          description: Its expected value. Null without the means, or with nothing to divide by.
        margin_of_error:
          type:
          - number
          - 'null'
          description: The half-width of a normal interval, at its target's confidence or else 95%.
      required:
      - cost_elasticity
      - cv
      - domain
      - estimand
      - estimate
      - margin_of_error
      - met
      - standard_error
      - target_cv
      - target_variance
      - value
      - variable
      - variance
    Diagnostics:
      description: How good the allocation is known to be.
      type: object
      properties:
        status:
          type: string
          enum:
          - optimal
          - feasible
          - stationary
          - rule
          description: '`optimal` is proved, `feasible` has a gap, `stationary` is local, `rule` claims nothing.'
        criterion:
          type:
          - string
          - 'null'
          description: What `objective` measures.
        objective:
          type:
          - number
          - 'null'
          description: The criterion at the sizes returned.
        continuous_objective:
          type:
          - number
          - 'null'
          description: The criterion at the continuous sizes.
        continuous_gap:
          type:
          - number
          - 'null'
          description: The certified relative gap of the continuous solve, for many targets.
        lower_bound:
          type:
          - number
          - 'null'
          description: No whole-number allocation has a smaller objective.
        gap:
          type:
          - number
          - 'null'
          description: (objective − lower bound) / |objective|.
        solver:
          type: string
          description: What found the answer.
        iterations:
          type: integer
          description: The steps of the continuous solver.
        seconds:
          type: number
          description: The time to solve and check.
      required:
      - continuous_gap
      - continuous_objective
      - criterion
      - gap
      - iterations
      - lower_bound
      - objective
      - seconds
      - solver
      - status
    Round:
      description: One round of Mergerson's procedure.
      type: object
      properties:
        total:
          type: number
          description: The sum of the sizes.
        sizes:
          type: array
          description: Each stratum's size, before this round's capping.
          items:
            type:
            - number
            - 'null'
        capped:
          type: array
          description: The strata that this round caps.
          items:
            type: string
      required:
      - capped
      - sizes
      - total
    Group:
      description: One group of a mixed allocation.
      type: object
      properties:
        name:
          type: string
          description: The group's name.
        rule:
          type: string
          description: Its rule.
        alpha:
          type: number
          description: 'Its multiplier: size = alpha × the rule''s pattern, within the bounds.'
      required:
      - alpha
      - name
      - rule
    Miss:
      description: One missed target.
      type: object
      properties:
        variable:
          type: string
          description: The variable's name.
        domain:
          type:
          - string
          - 'null'
          description: The domain type; null for the whole population.
        value:
          type:
          - string
          - 'null'
          description: The value of that domain.
        ratio:
          type:
          - number
          - 'null'
          description: The standard error over its limit.
      required:
      - domain
      - ratio
      - value
      - variable
    Gain:
      description: One variable's variance under four plans of the same total size.
      type: object
      properties:
        variable:
          type: string
          description: The variable's name.
        unstratified:
          type:
          - number
          - 'null'
          description: A simple random sample. It needs the strata's means.
        proportional:
          type:
          - number
          - 'null'
          description: Proportional allocation.
        neyman:
          type:
          - number
          - 'null'
          description: Neyman allocation for this variable.
        achieved:
          type:
          - number
          - 'null'
          description: The allocation given.
        design_effect:
          type:
          - number
          - 'null'
          description: achieved / unstratified.
        stratification_gain:
          type:
          - number
          - 'null'
          description: (unstratified − proportional) / unstratified, with no design effect in either.
        neyman_gain:
          type:
          - number
          - 'null'
          description: (proportional − neyman) / neyman.
      required:
      - achieved
      - design_effect
      - neyman
      - neyman_gain
      - proportional
      - stratification_gain
      - unstratified
      - variable
    Details:
      description: What only some methods report.
      type: object
      properties:
        rounds:
          type: array
          description: '`take-all`: each round of capping.'
          items:
            $ref: '#/components/schemas/Round'
        groups:
          type: array
          description: '`mixed`: each group''s multiplier.'
          items:
            $ref: '#/components/schemas/Group'
        relative_loss:
          type:
          - number
          - 'null'
          description: '`mixed`: the extra variance over `yates` at the same cost; 0.01 is 1%.'
        percentile:
          type: number
          description: '`percentile`: the percentile taken.'
        missed:
          type: array
          description: '`percentile`: every missed target, worst first.'
          items:
            $ref: '#/components/schemas/Miss'
        log_determinant:
          type:
          - number
          - 'null'
          description: ln det of the estimates' covariance matrix; null if singular.
        gains:
          type: array
          description: 'Evaluations: the gains from stratifying.'
          items:
            $ref: '#/components/schemas/Gain'
    Allocation:
      description: How many units to select in each stratum, and what that buys.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        method:
          type: string
          description: The method's name.
        strata:
          type: array
          description: The strata, in the request's order.
          items:
            $ref: '#/components/schemas/StratumResult'
        totals:
          description: The sums over all strata.
          $ref: '#/components/schemas/Totals'
        estimates:
          type: array
          description: Each variable for the whole population, then each domain estimate with a target.
          items:
            $ref: '#/components/schemas/Estimate'
        diagnostics:
          description: How good the allocation is known to be.
          $ref: '#/components/schemas/Diagnostics'
        details:
          description: What only this method reports.
          $ref: '#/components/schemas/Details'
      required:
      - details
      - diagnostics
      - estimates
      - method
      - strata
      - totals
      - warnings
    ProportionalRequest:
      description: 'Nothing: sizes follow the populations, so the sample is self-weighting.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    SizeProportionalRequest:
      description: 'Nothing: sizes follow the stratum totals, which is Neyman''s rule when the sd is proportional to the mean.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    PowerRequest:
      description: 'Nothing: a compromise between equal CVs in every stratum (q = 0) and Neyman''s rule (q = 1).'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        q:
          description: The power; 0.5 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: 'null'
        basis:
          description: '`total`, the default, follows (stratum total)^q × its CV; `size` follows population^q.'
          anyOf:
          - type: string
            enum:
            - total
            - size
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    NeymanRequest:
      description: The least variance of one variable for a sample size, or the fewest units for its precision.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    OptimumRequest:
      description: The least variance of one variable for a budget, or the least cost for its precision.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    TakeAllRequest:
      description: The same as `optimum`, and shows each round of capping strata at their population.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    ExtendedNeymanRequest:
      description: The least weighted sum of squared CVs.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        weighting:
          description: '`given`, the default, takes `variables[].weight`; the other is 1 / the population variance.'
          anyOf:
          - type: string
            enum:
            - given
            - inverse_variance
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    YatesRequest:
      description: The least weighted mean of the variances.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        weighting:
          description: '`given`, the default, takes `variables[].weight`; the other is 1 / the population variance.'
          anyOf:
          - type: string
            enum:
            - given
            - inverse_variance
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    TraceRequest:
      description: The least sum of the variances.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    CochranAverageRequest:
      description: 'Nothing: sizes follow the mean of the variables'' own optima.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    ChatterjeeRequest:
      description: 'Nothing exactly: sizes follow the root sum of squares of the variables'' own optima.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    MixedRequest:
      description: Yates's criterion, among allocations in which each group of strata keeps its own rule.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        groups:
          description: The rule of each group of strata.
          anyOf:
          - type: object
            additionalProperties:
              type: string
              enum:
              - equal
              - proportional
              - optimum
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    PercentileRequest:
      description: 'Nothing: each stratum takes a percentile of what the variables need. Below 100, targets may be missed.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        percentile:
          description: 50 is the median rule and 100 the maximum rule; 75 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 100
          - type: 'null'
        only_present:
          description: In each stratum, count only the variables that vary there.
          anyOf:
          - type: boolean
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    DomainLimit:
      description: Bounds on the total sample in a domain. Where two entries name one value, both hold.
      type: object
      properties:
        domain:
          description: The domain type.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
        value:
          description: One value of that domain. When absent, the limit holds for each value.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        min:
          description: The least number of units.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        max:
          description: The greatest number of units.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
      required:
      - domain
      additionalProperties: false
    BethelRequest:
      description: The least cost at which every precision target holds.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        domain_limits:
          type:
          - array
          - 'null'
          description: Bounds on the total sample in domains.
          items:
            $ref: '#/components/schemas/DomainLimit'
      required:
      - strata
      additionalProperties: false
    MinimaxRequest:
      description: For a size or a budget, the least worst ratio of a standard error to its target.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        domain_limits:
          type:
          - array
          - 'null'
          description: Bounds on the total sample in domains.
          items:
            $ref: '#/components/schemas/DomainLimit'
      required:
      - strata
      additionalProperties: false
    GeneralizedVarianceRequest:
      description: The least determinant of the estimates' covariance matrix.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
      required:
      - strata
      additionalProperties: false
    SharesRequest:
      description: 'Nothing: sizes follow each stratum''s `share`, within its bounds.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    TwoStageRequest:
      description: 'Whole clusters and a take in each: the least cost for precision targets, or the most precision for a budget.'
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    EvaluatedStratum:
      description: One stratum, with the size of its sample.
      type: object
      properties:
        id:
          description: A unique name. The default is the position, from 1.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        population:
          description: The number of units. Required, but for `relative_size`.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        relative_size:
          description: An area or a share of an unlimited population, in place of `population` in every stratum.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        mean:
          description: The mean per unit, needed for CVs. An array in the order of `variables`, or a plain number when there
            is one variable.
          anyOf:
          - type: number
            minimum: -1.0e+50
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: -1.0e+50
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        sd:
          description: The standard deviation between units. An array in the order of `variables`, or a plain number when
            there is one variable.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        variance:
          description: The variance between units. An array in the order of `variables`, or a plain number when there is one
            variable.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+100
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+100
            minItems: 1
          - type: 'null'
        proportion:
          description: The share of units with a trait; it sets the mean too. An array in the order of `variables`, or a plain
            number when there is one variable.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1
            minItems: 1
          - type: 'null'
        covariance:
          description: The covariance matrix of the variables between units.
          anyOf:
          - type: array
            items:
              type: array
              items:
                type: number
                minimum: -1.0e+100
                maximum: 1.0e+100
            minItems: 1
          - type: 'null'
        correlation:
          description: The correlation matrix, to go with `sd` or `variance`.
          anyOf:
          - type: array
            items:
              type: array
              items:
                type: number
                minimum: -1.000000001
                maximum: 1.000000001
            minItems: 1
          - type: 'null'
        cost:
          description: The cost of a selected unit, above 0; 1 by default. Per-variable costs are summed.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+30
            minItems: 1
          - type: 'null'
        min:
          description: The least sample size, in place of `min_per_stratum`.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        max:
          description: The greatest sample size. The population always caps it.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        take_all:
          description: Select every unit.
          anyOf:
          - type: boolean
          - type: 'null'
        response_rate:
          description: The share of selected units that respond; 1 by default.
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1
          - type: 'null'
        design_effect:
          description: 'A factor on the stratum''s variance, 1 by default: one number, or one per variable.'
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1000000
          - type: array
            items:
              type: number
              minimum: 1.0e-06
              maximum: 1000000
            minItems: 1
          - type: 'null'
        domains:
          description: 'The stratum''s value of each domain type, such as `{"region": "north"}`.'
          anyOf:
          - type: object
            additionalProperties:
              anyOf:
              - type: string
                minLength: 1
                maxLength: 1000
              - type: integer
          - type: 'null'
        group:
          description: The stratum's group, for `mixed`.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        share:
          description: The stratum's share of the sample, on any scale; only for `shares`.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        icc:
          description: 'For `two-stage`: the intraclass correlation, 1 − (pooled variance within clusters) / variance. One
            number, or one per variable; 0 by default.'
          anyOf:
          - type: number
            minimum: -1000000000000
            maximum: 1000000000000
          - type: array
            items:
              type: number
              minimum: -1000000000000
              maximum: 1000000000000
            minItems: 1
          - type: 'null'
        clusters:
          description: 'For `two-stage`: how many clusters there are. It caps the take at population / clusters.'
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        cluster_cost:
          description: 'For `two-stage`: the cost of a cluster drawn; 0 by default.'
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        min_take:
          description: 'For `two-stage`: the fewest units in a cluster; 1 by default.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        max_take:
          description: 'For `two-stage`: the most units in a cluster.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        min_clusters:
          description: 'For `two-stage`: the fewest clusters; 2 by default.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        max_clusters:
          description: 'For `two-stage`: the most clusters to draw.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        per_mean:
          description: 'For a ratio R: the mean of its denominator x; for others, 1.'
          anyOf:
          - type: number
            minimum: -1.0e+50
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: -1.0e+50
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        per_sd:
          description: The sd of x; for others, 0. `sd` is then that of y − R x.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+50
          - type: array
            items:
              type: number
              minimum: 0
              maximum: 1.0e+50
            minItems: 1
          - type: 'null'
        per_correlation:
          description: The correlation of x with y − R x.
          anyOf:
          - type: number
            minimum: -1.000000001
            maximum: 1.000000001
          - type: array
            items:
              type: number
              minimum: -1.000000001
              maximum: 1.000000001
            minItems: 1
          - type: 'null'
        scheme:
          description: As a design by size or in clusters gives it. Only `verify` can judge such a plan.
          anyOf:
          - type: object
            additionalProperties: true
          - type: string
          - type: 'null'
        sample_size:
          description: The units selected; it may be fractional. Required, but for `sampled_clusters` with `take`.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        sampled_clusters:
          description: In two stages, the clusters drawn.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        take:
          description: In two stages, the units in each cluster; it may be their mean.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
      additionalProperties: false
    EvaluationRequest:
      description: A design with a sample size in each stratum. Any target is only checked.
      type: object
      properties:
        strata:
          type: array
          description: The strata, each with the size of its sample.
          items:
            $ref: '#/components/schemas/EvaluatedStratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      additionalProperties: false
    EvaluatedStratumResult:
      description: One stratum's sample, as it was given.
      type: object
      properties:
        id:
          type: string
          description: The stratum's id.
        population:
          type:
          - integer
          - 'null'
          description: Its number of units; null if it has a `relative_size`.
        sample_size:
          type: number
          description: The units selected.
        continuous_size:
          type: number
          description: The size before whole numbers were required.
        sampling_fraction:
          type:
          - number
          - 'null'
          description: Sample size over population.
        weight:
          type:
          - number
          - 'null'
          description: 'Population, or relative size, over sample size: the design weight.'
        unit_cost:
          type: number
          description: The cost of one unit.
        cost:
          type: number
          description: The cost of this sample.
        bound:
          type:
          - string
          - 'null'
          enum:
          - min
          - max
          - take_all
          - null
          description: The bound that the continuous size stands at.
        relative_size:
          type: number
          description: As it was given, in place of a population.
        sampled_clusters:
          type: number
          description: 'In two stages: the clusters drawn.'
        take:
          type:
          - number
          - 'null'
          description: 'In two stages: the units in each cluster. Null where every unit is taken, unless population / clusters
            is whole.'
        clusters:
          type:
          - integer
          - 'null'
          description: 'In two stages: how many clusters there are; null if not given.'
        cluster_cost:
          type: number
          description: 'In two stages: the cost of one cluster, apart from its units.'
        continuous_clusters:
          type: number
          description: 'In two stages: the clusters before whole numbers were required.'
      required:
      - bound
      - continuous_size
      - cost
      - id
      - population
      - sample_size
      - sampling_fraction
      - unit_cost
      - weight
    EvaluatedTotals:
      description: The sums over all strata.
      type: object
      properties:
        population:
          type:
          - integer
          - 'null'
          description: All units; null if the strata have relative sizes.
        sample_size:
          type: number
          description: The units selected.
        cost:
          type: number
          description: The fixed cost plus that of the units, and of any clusters.
        sampled_clusters:
          type: number
          description: 'In two stages: the clusters drawn.'
      required:
      - cost
      - population
      - sample_size
    Evaluation:
      description: What a given allocation buys.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        method:
          type: string
          description: The method's name.
        strata:
          type: array
          description: The strata, in the request's order.
          items:
            $ref: '#/components/schemas/EvaluatedStratumResult'
        totals:
          description: The sums over all strata.
          $ref: '#/components/schemas/EvaluatedTotals'
        estimates:
          type: array
          description: Each variable for the whole population, then each domain estimate with a target.
          items:
            $ref: '#/components/schemas/Estimate'
        diagnostics:
          description: How good the allocation is known to be.
          $ref: '#/components/schemas/Diagnostics'
        details:
          description: What only this method reports.
          $ref: '#/components/schemas/Details'
      required:
      - details
      - diagnostics
      - estimates
      - method
      - strata
      - totals
      - warnings
    Contender:
      description: A method, with its own parameters.
      type: object
      properties:
        method:
          description: The method's name.
          type: string
          enum:
          - equal
          - proportional
          - size-proportional
          - power
          - neyman
          - optimum
          - take-all
          - extended-neyman
          - yates
          - trace
          - cochran-average
          - chatterjee
          - mixed
          - percentile
          - bethel
          - minimax
          - generalized-variance
          - shares
          - two-stage
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        q:
          description: The power; 0.5 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: 'null'
        basis:
          description: '`total`, the default, follows (stratum total)^q × its CV; `size` follows population^q.'
          anyOf:
          - type: string
            enum:
            - total
            - size
          - type: 'null'
        percentile:
          description: 50 is the median rule and 100 the maximum rule; 75 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 100
          - type: 'null'
        only_present:
          description: In each stratum, count only the variables that vary there.
          anyOf:
          - type: boolean
          - type: 'null'
        groups:
          description: The rule of each group of strata.
          anyOf:
          - type: object
            additionalProperties:
              type: string
              enum:
              - equal
              - proportional
              - optimum
          - type: 'null'
        weighting:
          description: '`given`, the default, takes `variables[].weight`; the other is 1 / the population variance.'
          anyOf:
          - type: string
            enum:
            - given
            - inverse_variance
          - type: 'null'
        domain_limits:
          type:
          - array
          - 'null'
          description: Bounds on the total sample in domains.
          items:
            $ref: '#/components/schemas/DomainLimit'
      required:
      - method
      additionalProperties: false
    ComparisonRequest:
      description: A design, a target and the methods to compare. A parameter at this level goes to each method that takes
        it.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        methods:
          type:
          - array
          - string
          - 'null'
          description: The methods; a plain name will do for one. When absent, all that apply are run.
          items:
            anyOf:
            - $ref: '#/components/schemas/Contender'
            - type: string
          minItems: 1
        same_cost_as_first:
          description: Give each later method the first one's cost as its budget.
          anyOf:
          - type: boolean
          - type: 'null'
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        q:
          description: The power; 0.5 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: 'null'
        basis:
          description: '`total`, the default, follows (stratum total)^q × its CV; `size` follows population^q.'
          anyOf:
          - type: string
            enum:
            - total
            - size
          - type: 'null'
        percentile:
          description: 50 is the median rule and 100 the maximum rule; 75 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 100
          - type: 'null'
        only_present:
          description: In each stratum, count only the variables that vary there.
          anyOf:
          - type: boolean
          - type: 'null'
        groups:
          description: The rule of each group of strata.
          anyOf:
          - type: object
            additionalProperties:
              type: string
              enum:
              - equal
              - proportional
              - optimum
          - type: 'null'
        weighting:
          description: '`given`, the default, takes `variables[].weight`; the other is 1 / the population variance.'
          anyOf:
          - type: string
            enum:
            - given
            - inverse_variance
          - type: 'null'
        domain_limits:
          type:
          - array
          - 'null'
          description: Bounds on the total sample in domains.
          items:
            $ref: '#/components/schemas/DomainLimit'
      required:
      - strata
      additionalProperties: false
    MethodProblem:
      description: Why one method of a comparison gave no allocation.
      type: object
      properties:
        type:
          type: string
          description: A URN for the code.
        title:
          type: string
          description: The kind of problem.
        status:
          type: integer
          description: The HTTP status.
        code:
          type: string
          description: A stable name for the kind of problem.
        detail:
          type: string
          description: The first fault, as one line.
        errors:
          type: array
          description: The faults, up to 100.
          items:
            $ref: '#/components/schemas/Fault'
        method:
          type: string
          description: The method's name.
      required:
      - code
      - detail
      - errors
      - method
      - status
      - title
      - type
    MethodSummary:
      description: One method's figures, all null if it could not run.
      type: object
      properties:
        sample_size:
          type:
          - integer
          - 'null'
          description: The total sample.
        cost:
          type:
          - number
          - 'null'
          description: The total cost.
        trace:
          type:
          - number
          - 'null'
          description: The sum of the whole-population variances.
        mean_cv:
          type:
          - number
          - 'null'
          description: The mean of the estimates' CVs.
        max_cv:
          type:
          - number
          - 'null'
          description: The largest CV.
        targets_missed:
          type:
          - integer
          - 'null'
          description: How many precision targets are missed.
        worst_ratio:
          type:
          - number
          - 'null'
          description: The largest ratio of a standard error to its limit; null without targets.
        method:
          type: string
          description: The method's name.
      required:
      - cost
      - max_cv
      - mean_cv
      - method
      - sample_size
      - targets_missed
      - trace
      - worst_ratio
    MostPrecise:
      description: The best of the methods that spent alike.
      type: object
      properties:
        method:
          type: string
          description: The method whose variance is least for its cost.
        measure:
          type: string
          enum:
          - max_cv
          - trace
          description: The figure that was compared.
        among:
          type: array
          description: The largest group of methods whose costs lie within 1% of each other.
          items:
            type: string
      required:
      - among
      - measure
      - method
    Comparison:
      description: Several methods on one design.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        results:
          type: array
          description: Each method's answer or problem.
          items:
            anyOf:
            - $ref: '#/components/schemas/Allocation'
            - $ref: '#/components/schemas/MethodProblem'
        summary:
          type: array
          description: A row for each result.
          items:
            $ref: '#/components/schemas/MethodSummary'
        skipped:
          type: array
          description: 'With no `methods` given: those that do not apply, and why.'
          items:
            $ref: '#/components/schemas/MethodProblem'
        most_precise:
          description: Null if no two methods spent alike.
          anyOf:
          - $ref: '#/components/schemas/MostPrecise'
          - type: 'null'
      required:
      - most_precise
      - results
      - skipped
      - summary
      - warnings
    FrontierRequest:
      description: A design, a method with its parameters, and the budgets or sizes to try.
      type: object
      properties:
        strata:
          type: array
          description: The strata. Answers keep their order.
          items:
            $ref: '#/components/schemas/Stratum'
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The variables, in the order of per-variable arrays. A plain name will do for one.
          items:
            anyOf:
            - $ref: '#/components/schemas/Variable'
            - type: string
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        options:
          description: How variances are defined, and how the answer is found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        method:
          description: A method that takes a size or a budget.
          type: string
          enum:
          - equal
          - proportional
          - size-proportional
          - power
          - neyman
          - optimum
          - take-all
          - extended-neyman
          - yates
          - trace
          - cochran-average
          - chatterjee
          - mixed
          - percentile
          - bethel
          - minimax
          - generalized-variance
          - shares
          - two-stage
        budgets:
          type:
          - array
          - 'null'
          description: The budgets to try.
          items:
            type: number
            minimum: 0
            maximum: 1.0e+30
          minItems: 1
        sample_sizes:
          type:
          - array
          - 'null'
          description: The total sample sizes to try.
          items:
            type: integer
            minimum: 0
            maximum: 1000000000000000
          minItems: 1
        points:
          description: How many to spread over the feasible range; 10 by default.
          anyOf:
          - type: integer
            minimum: 2
            maximum: 1000000
          - type: 'null'
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        q:
          description: The power; 0.5 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: 'null'
        basis:
          description: '`total`, the default, follows (stratum total)^q × its CV; `size` follows population^q.'
          anyOf:
          - type: string
            enum:
            - total
            - size
          - type: 'null'
        percentile:
          description: 50 is the median rule and 100 the maximum rule; 75 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 100
          - type: 'null'
        only_present:
          description: In each stratum, count only the variables that vary there.
          anyOf:
          - type: boolean
          - type: 'null'
        groups:
          description: The rule of each group of strata.
          anyOf:
          - type: object
            additionalProperties:
              type: string
              enum:
              - equal
              - proportional
              - optimum
          - type: 'null'
        weighting:
          description: '`given`, the default, takes `variables[].weight`; the other is 1 / the population variance.'
          anyOf:
          - type: string
            enum:
            - given
            - inverse_variance
          - type: 'null'
        domain_limits:
          type:
          - array
          - 'null'
          description: Bounds on the total sample in domains.
          items:
            $ref: '#/components/schemas/DomainLimit'
      required:
      - method
      - strata
      additionalProperties: false
    Point:
      description: What one budget or size buys.
      type: object
      properties:
        sample_size:
          type:
          - integer
          - 'null'
          description: The total sample.
        cost:
          type:
          - number
          - 'null'
          description: The total cost.
        trace:
          type:
          - number
          - 'null'
          description: The sum of the whole-population variances.
        mean_cv:
          type:
          - number
          - 'null'
          description: The mean of the estimates' CVs.
        max_cv:
          type:
          - number
          - 'null'
          description: The largest CV.
        targets_missed:
          type:
          - integer
          - 'null'
          description: How many precision targets are missed.
        worst_ratio:
          type:
          - number
          - 'null'
          description: The largest ratio of a standard error to its limit; null without targets.
        budget:
          type:
          - number
          - 'null'
          description: The budget tried; null if a size was.
        objective:
          type:
          - number
          - 'null'
          description: The method's criterion.
        status:
          type: string
          enum:
          - optimal
          - feasible
          - stationary
          - rule
          description: The allocation's status.
      required:
      - budget
      - cost
      - max_cv
      - mean_cv
      - objective
      - sample_size
      - status
      - targets_missed
      - trace
      - worst_ratio
    LeastCost:
      description: The cheapest allocation that meets every precision target.
      type: object
      properties:
        sample_size:
          type:
          - integer
          - 'null'
          description: The total sample.
        cost:
          type:
          - number
          - 'null'
          description: The total cost.
        trace:
          type:
          - number
          - 'null'
          description: The sum of the whole-population variances.
        mean_cv:
          type:
          - number
          - 'null'
          description: The mean of the estimates' CVs.
        max_cv:
          type:
          - number
          - 'null'
          description: The largest CV.
        targets_missed:
          type:
          - integer
          - 'null'
          description: How many precision targets are missed.
        worst_ratio:
          type:
          - number
          - 'null'
          description: The largest ratio of a standard error to its limit; null without targets.
        method:
          type: string
          description: The method that finds it, given the same targets.
        status:
          type: string
          enum:
          - optimal
          - feasible
          - stationary
          - rule
          description: The allocation's status.
        lower_bound:
          type:
          - number
          - 'null'
          description: No whole-number allocation meets the targets for less.
      required:
      - cost
      - lower_bound
      - max_cv
      - mean_cv
      - method
      - sample_size
      - status
      - targets_missed
      - trace
      - worst_ratio
    Frontier:
      description: Precision against cost.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        method:
          type: string
          description: The method's name.
        points:
          type: array
          description: A point for each budget or size, in the request's order.
          items:
            $ref: '#/components/schemas/Point'
        least_cost:
          description: Null without `precision`, or with a warning that says why.
          anyOf:
          - $ref: '#/components/schemas/LeastCost'
          - type: 'null'
      required:
      - least_cost
      - method
      - points
      - warnings
    SummaryRequest:
      description: Unit records, and how to group them into strata.
      type: object
      properties:
        units:
          type: array
          description: Flat records, one for each unit. A missing value is `null` or absent.
          items:
            type: object
            additionalProperties: true
          minItems: 1
        variables:
          type:
          - array
          - string
          - 'null'
          description: The columns that hold the survey variables. Without any, units are only counted.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        stratify_by:
          type:
          - array
          - string
          description: The columns whose combinations make the strata.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
        domains:
          type:
          - array
          - string
          - 'null'
          description: Columns to carry over as domains. No stratum may straddle two.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        weight:
          description: The column of sampling weights, when the records are a sample.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        covariance:
          description: Give each stratum a `covariance` matrix in place of `sd`.
          anyOf:
          - type: boolean
          - type: 'null'
        cuts:
          description: By numeric `stratify_by` column, the cuts between its bands, such as 9 and 49. A band includes its
            upper cut.
          anyOf:
          - type: object
            additionalProperties:
              anyOf:
              - type: number
                minimum: -1.0e+50
                maximum: 1.0e+50
              - type: array
                items:
                  type: number
                  minimum: -1.0e+50
                  maximum: 1.0e+50
                minItems: 1
          - type: 'null'
        population:
          description: The column with the size of each record's stratum, when the records are a pilot.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        cluster:
          description: The column of cluster ids. Each stratum then gets `clusters` and `icc`.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        assurance:
          description: Raise the spreads that rest on a sample to their upper confidence limits at this level, such as 0.9.
          anyOf:
          - type: number
            minimum: 0.5
            exclusiveMaximum: 1
          - type: 'null'
      required:
      - stratify_by
      - units
      additionalProperties: false
    FrameVariable:
      description: A variable, as the allocation routes take it.
      type: object
      properties:
        name:
          type: string
          description: The column's name.
      required:
      - name
    FrameStratum:
      description: A stratum, as the allocation routes take it. Spreads have divisor N − 1.
      type: object
      properties:
        id:
          type: string
          description: The stratum's labels, joined by `/`.
        population:
          type: integer
          description: The number of records, or the rounded sum of their weights.
        mean:
          type: array
          description: Each variable's mean; absent if one has no value here.
          items:
            type:
            - number
            - 'null'
        sd:
          type: array
          description: Each variable's standard deviation; absent if one has too few values.
          items:
            type:
            - number
            - 'null'
        covariance:
          type: array
          description: The covariance matrix, in place of `sd`.
          items:
            type: array
            items:
              type:
              - number
              - 'null'
        domains:
          type: object
          description: Its value of each domain.
          additionalProperties:
            type: string
        clusters:
          type: integer
          description: 'With `cluster`: how many clusters it has.'
        icc:
          type: array
          description: 'With `cluster`: each variable''s intraclass correlation.'
          items:
            type:
            - number
            - 'null'
      required:
      - id
      - population
    FrameSummary:
      description: A frame as a table of strata.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        variables:
          type: array
          description: The variables, to post with the strata.
          items:
            $ref: '#/components/schemas/FrameVariable'
        units_used:
          type: integer
          description: The records that are in a stratum.
        missing:
          type: object
          description: The number of missing values in each column read.
          additionalProperties:
            type: integer
        strata:
          type: array
          description: The strata, sorted by their labels.
          items:
            $ref: '#/components/schemas/FrameStratum'
      required:
      - missing
      - strata
      - units_used
      - variables
      - warnings
    StratificationRequest:
      description: Unit records, and the size of the sample and of the stratification.
      type: object
      properties:
        units:
          type: array
          description: Flat records, one for each unit. A missing value is `null` or absent.
          items:
            type: object
            additionalProperties: true
          minItems: 1
        variables:
          type:
          - array
          - string
          description: The columns that hold the survey variables.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
        sample_size:
          description: The total sample at which candidates are compared.
          type: integer
          minimum: 0
          maximum: 1000000000000000
        strata_count:
          description: The strata in each built candidate.
          type: integer
          minimum: 1
          maximum: 1000
        candidates:
          type:
          - array
          - string
          - 'null'
          description: Columns that hold the caller's own stratifications.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        options:
          description: The options of each candidate's allocation.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
      required:
      - sample_size
      - strata_count
      - units
      - variables
      additionalProperties: false
    Regression:
      description: How the variables go together in one stratum.
      type: object
      properties:
        id:
          type: string
          description: The stratum's id.
        correlation:
          type: array
          description: The correlation matrix; null where a variable is constant.
          items:
            type: array
            items:
              type:
              - number
              - 'null'
        slopes:
          type: array
          description: The regression of the last variable on the others, in their order.
          items:
            type:
            - number
            - 'null'
      required:
      - correlation
      - id
      - slopes
    Candidate:
      description: One way to stratify the frame.
      type: object
      properties:
        rank:
          type: integer
          description: 1 is best.
        name:
          type: string
          description: The kind and variable of a built candidate, or the caller's column.
        kind:
          type: string
          enum:
          - residual
          - cumulative_root_f
          - given
          description: How it was made.
        log_determinant:
          type:
          - number
          - 'null'
          description: The criterion at its own best allocation; null if singular or not allocated.
        coefficients:
          type:
          - object
          - 'null'
          description: A unit's score is intercept + Σ coefficient × value.
          additionalProperties:
            type: number
        intercept:
          type:
          - number
          - 'null'
          description: The constant of that score.
        cut_points:
          type:
          - array
          - 'null'
          description: Stratum k holds the scores above cut k − 1, up to cut k.
          items:
            type:
            - number
            - 'null'
        strata:
          type: array
          description: The strata table, to post on.
          items:
            $ref: '#/components/schemas/FrameStratum'
        sample_sizes:
          type:
          - array
          - 'null'
          description: Its best allocation.
          items:
            type: integer
        regressions:
          type: array
          description: Each stratum's correlations and slopes.
          items:
            $ref: '#/components/schemas/Regression'
        assignments:
          type: array
          description: Each unit's stratum; null if it lacks a value.
          items:
            type:
            - string
            - 'null'
        problem:
          description: Why it could not be allocated.
          $ref: '#/components/schemas/Problem'
      required:
      - assignments
      - coefficients
      - cut_points
      - intercept
      - kind
      - log_determinant
      - name
      - rank
      - regressions
      - sample_sizes
      - strata
    Stratification:
      description: Candidate stratifications, ranked.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        variables:
          type: array
          description: The variables, to post with the strata.
          items:
            $ref: '#/components/schemas/FrameVariable'
        units_used:
          type: integer
          description: The records that are in a stratum.
        missing:
          type: object
          description: The number of missing values in each column read.
          additionalProperties:
            type: integer
        candidates:
          type: array
          description: The candidates, best first.
          items:
            $ref: '#/components/schemas/Candidate'
      required:
      - candidates
      - missing
      - units_used
      - variables
      - warnings
    Clusters:
      description: How the frame makes clusters, and what may be drawn from them.
      type: object
      properties:
        size:
          description: The rows are clusters, and this column counts their units. Variables must be guesses.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        id:
          description: 'Or: the rows are units, and this column names their cluster.'
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        take:
          description: The units to draw in an ordinary cluster; by default, the best number.
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000
          - type: 'null'
        min_take:
          default: 1
          description: The least take to consider.
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000
          - type: 'null'
        max_take:
          description: The greatest take to consider. A certain cluster may pass it.
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000
          - type: 'null'
        cost:
          description: The cost of a cluster apart from its units, or a column of it.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: string
            minLength: 1
          - type: 'null'
        min_clusters:
          default: 2
          description: The fewest drawn by chance in a stratum, unless all are certain.
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000
          - type: 'null'
        count:
          description: 'In place of a goal: so many clusters in each stratum, with a `take`.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000
          - type: 'null'
      additionalProperties: false
    Selection:
      description: How to draw the units of each stratum.
      type: object
      properties:
        method:
          default: simple
          description: The last two draw with probabilities proportional to `selection.size`.
          anyOf:
          - type: string
            enum:
            - simple
            - systematic
            - sequential-poisson
            - pareto
          - type: 'null'
        seed:
          description: With the ids, it settles the sample. If one is needed and none is given, one is made.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        random_number:
          description: A column of permanent random numbers in [0, 1), in place of the seed.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        start:
          description: 'Where the random numbers start (default 0); for "systematic", its start (default: from the seed).'
          anyOf:
          - type: number
            minimum: 0
            exclusiveMaximum: 1
          - type: 'null'
        sort_by:
          type:
          - array
          - string
          - 'null'
          description: 'For "systematic": columns to sort by, nested; "-name" descends.'
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        keep_order:
          description: 'For "systematic": list in the frame''s order, after any `sort_by`, not at random.'
          anyOf:
          - type: boolean
          - type: 'null'
        size:
          description: A column to which probabilities are proportional. Not for "simple".
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        min_size:
          description: Sizes that are below it, blank or negative count as this.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+50
          - type: 'null'
        reserves:
          description: How many next units to list in each stratum.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000
          - type: 'null'
        already_selected:
          description: 'For "simple": a yes/no column of the units kept from an earlier wave.'
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        weight:
          description: A column of earlier stages' weights. It multiplies weights and divides probabilities.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
      additionalProperties: false
    SurveyVariable:
      description: A column, a ratio of two, or a guess; for all units or for a subgroup.
      type: object
      properties:
        name:
          description: A unique name. By itself, it names the column.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
        of:
          description: The column of values, in the frame or in `history`, if it is not `name`.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        per:
          description: A second such column. The estimate is then the ratio of the two totals.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        where:
          description: A rule, as of a stratum. The estimate is for the units that meet it.
          anyOf:
          - type: object
            additionalProperties:
              type: object
              additionalProperties: false
              description: '`is`, or `missing`, or one or both ends. With none, any value that is present.'
              properties:
                is:
                  type:
                  - string
                  - number
                  - boolean
                  - 'null'
                  description: A label, or null for none.
                above:
                  type:
                  - number
                  - 'null'
                  description: The lower end, which is outside.
                up_to:
                  type:
                  - number
                  - 'null'
                  description: The upper end, which is inside.
                missing:
                  type:
                  - boolean
                  - 'null'
                  description: True for the units that have no value.
          - type: string
          - type: 'null'
        proportion:
          description: 'A guess at a share: a number, or a column.'
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: string
            minLength: 1
          - type: 'null'
        mean:
          description: 'Or a guess at a mean: a number, or a column.'
          anyOf:
          - type: number
            minimum: -1.0e+50
            maximum: 1.0e+50
          - type: string
            minLength: 1
          - type: 'null'
        sd:
          description: 'With `mean`: the standard deviation between those concerned.'
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+50
          - type: string
            minLength: 1
          - type: 'null'
        per_unit:
          default: 1
          description: 'For a guess: how many whom it concerns a unit holds.'
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1000000
          - type: 'null'
        estimand:
          description: In place of the option `estimand`. For a guess it is by default the mean.
          anyOf:
          - type: string
            enum:
            - total
            - mean
            - ratio
          - type: 'null'
        design_effect:
          default: 1
          description: A factor on its variances.
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1000000
          - type: 'null'
        weight:
          default: 1
          description: Its importance for a size or a budget with no targets.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        icc:
          description: 'With `clusters`: the intraclass correlation of a guess, or of the residuals.'
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: 'null'
      required:
      - name
      additionalProperties: false
    Estimator:
      description: The frame's totals to which the weights will be calibrated, within each combination of `domains`.
      type: object
      properties:
        ratio:
          description: The column for a ratio estimator.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        regression:
          type:
          - array
          - string
          - 'null'
          description: The columns for a regression estimator, which has an intercept.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
      additionalProperties: false
    DesignRequest:
      description: A frame, where it may be cut, and a goal.
      type: object
      properties:
        units:
          type: array
          description: Flat records, one for each unit. A missing value is `null` or absent.
          items:
            type: object
            additionalProperties: true
          minItems: 1
        stratify_by:
          type:
          - array
          - string
          - 'null'
          description: Other columns that make cells. No stratum crosses a cell.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        cut_by:
          type:
          - array
          - string
          - 'null'
          description: Numeric columns to cut at. Without any, the cells are the strata.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        strata_count:
          description: The most strata in one cell; needed with `cut_by`.
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000
          - type: 'null'
        min_population:
          default: 2
          description: The fewest units that a cut may leave in a stratum.
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000
          - type: 'null'
        take_all:
          description: A yes/no column. Its units form take-all cells of their own.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        method:
          description: By default `bethel` for `precision`, `extended-neyman` for a size or a budget, and `minimax` for both.
            With `cut_by` or `clusters`, only these three. With no variables, `proportional`.
          anyOf:
          - type: string
            enum:
            - equal
            - proportional
            - size-proportional
            - power
            - neyman
            - optimum
            - take-all
            - extended-neyman
            - yates
            - trace
            - cochran-average
            - chatterjee
            - percentile
            - bethel
            - minimax
            - generalized-variance
          - type: 'null'
        options:
          description: How variances are defined, and how the sizes are found.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        clusters:
          description: Draw clusters by their size, and then units in each.
          anyOf:
          - $ref: '#/components/schemas/Clusters'
          - type: 'null'
        id:
          type:
          - array
          - string
          - 'null'
          description: 'The column of unique ids, or several to join. Default: the row''s number.'
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
        selection:
          description: How to draw the sample. When absent, none is drawn.
          anyOf:
          - $ref: '#/components/schemas/Selection'
          - type: 'null'
        assignments:
          description: Add each unit's stratum, in the units' order.
          anyOf:
          - type: boolean
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        variables:
          type:
          - array
          - string
          - 'null'
          description: 'What the survey estimates: columns of the frame or of `history`, guesses, ratios, subgroups.'
          items:
            anyOf:
            - $ref: '#/components/schemas/SurveyVariable'
            - type: string
        domains:
          type:
          - array
          - string
          - 'null'
          description: Columns that `precision` may name. No stratum crosses them.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        cost:
          description: A unit's cost, or the column that holds it.
          anyOf:
          - type: number
            minimum: 1.0e-30
            maximum: 1.0e+30
          - type: string
            minLength: 1
          - type: 'null'
        response_rate:
          description: The share that respond, or a column whose mean in a stratum is used.
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1
          - type: string
            minLength: 1
          - type: 'null'
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        residuals:
          description: By column, how far the survey's values will lie from the frame's.
          anyOf:
          - type: object
            additionalProperties:
              type: object
              additionalProperties: false
              properties:
                sd:
                  type: number
                  minimum: 0
                  maximum: 1.0e+50
                  description: A unit's sd is this times |value|^`power`.
                power:
                  type: number
                  minimum: 0
                  maximum: 3
                  description: 0 for one sd for all units, 1 for a share of the value.
                  default: 0
                variance:
                  anyOf:
                  - type: string
                    minLength: 1
                    maxLength: 1000
                  - type: integer
                  description: 'In place of those: the column with each unit''s residual variance.'
          - type: 'null'
        estimator:
          description: How the weights will be calibrated, if they will.
          anyOf:
          - $ref: '#/components/schemas/Estimator'
          - type: 'null'
        history:
          type:
          - array
          - 'null'
          description: 'Last time''s sample, or a pilot: the predictors as they then stood, and the survey''s values. Variables
            that the frame lacks are learnt from it.'
          items:
            type: object
            additionalProperties: true
          minItems: 1
        history_weight:
          description: The column of weights in `history`. By default "weight", if it has one.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        predictors:
          type:
          - array
          - string
          - 'null'
          description: The columns, numeric or not, from which variables are learnt. By default `cut_by`, and any other column
            that the design uses and `history` has.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        assurance:
          description: Raise the spreads that rest on a sample to their upper confidence limits at this level, such as 0.9.
          anyOf:
          - type: number
            minimum: 0.5
            exclusiveMaximum: 1
          - type: 'null'
        sample_size:
          description: The total number of units to select.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        budget:
          description: The most that `fixed_cost` plus the units' costs may reach.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
        variable:
          description: The variable to follow, when there are several.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        q:
          description: The power; 0.5 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: 'null'
        basis:
          description: '`total`, the default, follows (stratum total)^q × its CV; `size` follows population^q.'
          anyOf:
          - type: string
            enum:
            - total
            - size
          - type: 'null'
        weighting:
          description: '`given`, the default, takes `variables[].weight`; the other is 1 / the population variance.'
          anyOf:
          - type: string
            enum:
            - given
            - inverse_variance
          - type: 'null'
        percentile:
          description: 50 is the median rule and 100 the maximum rule; 75 by default.
          anyOf:
          - type: number
            minimum: 0
            maximum: 100
          - type: 'null'
        only_present:
          description: In each stratum, count only the variables that vary there.
          anyOf:
          - type: boolean
          - type: 'null'
        domain_limits:
          type:
          - array
          - 'null'
          description: Bounds on the total sample in domains.
          items:
            $ref: '#/components/schemas/DomainLimit'
      required:
      - units
      additionalProperties: false
    Condition:
      description: What a unit's value in one column must be. With no field, any value that is present.
      type: object
      properties:
        above:
          type: number
          description: The lower end, which is outside.
        up_to:
          type: number
          description: The upper end, which is inside.
        missing:
          type: boolean
          description: True for the units that have no value.
        is:
          type:
          - string
          - 'null'
          description: This label, or with null no label.
    DesignedStratum:
      description: 'One stratum: which units it holds, what its size rests on, and its sample.'
      type: object
      properties:
        id:
          type: string
          description: The stratum's id.
        population:
          type:
          - integer
          - 'null'
          description: Its number of units; null if it has a `relative_size`.
        sample_size:
          type: integer
          description: The units to select.
        continuous_size:
          type: number
          description: The size before whole numbers were required.
        sampling_fraction:
          type:
          - number
          - 'null'
          description: Sample size over population.
        weight:
          type:
          - number
          - 'null'
          description: 'Population, or relative size, over sample size: the design weight.'
        unit_cost:
          type: number
          description: The cost of one unit.
        cost:
          type: number
          description: The cost of this sample.
        bound:
          type:
          - string
          - 'null'
          enum:
          - min
          - max
          - take_all
          - null
          description: The bound that the continuous size stands at.
        relative_size:
          type: number
          description: As it was given, in place of a population.
        sampled_clusters:
          type: integer
          description: 'In two stages: the clusters to draw.'
        take:
          type:
          - integer
          - 'null'
          description: 'In two stages: the units to draw in each cluster. Null where every unit is taken, unless population
            / clusters is whole.'
        clusters:
          type:
          - integer
          - 'null'
          description: 'In two stages: how many clusters there are; null if not given.'
        cluster_cost:
          type: number
          description: 'In two stages: the cost of one cluster, apart from its units.'
        continuous_clusters:
          type: number
          description: 'In two stages: the clusters before whole numbers were required.'
        certain_clusters:
          type: integer
          description: 'With `clusters`: those of `sampled_clusters` that are sure to be drawn.'
        rule:
          type: object
          description: By column, what its units meet.
          additionalProperties:
            $ref: '#/components/schemas/Condition'
        mean:
          type: array
          description: Each variable's mean.
          items:
            type:
            - number
            - 'null'
        sd:
          type: array
          description: Each variable's standard deviation, with any residuals, of y − R x for a ratio, and less any calibration.
          items:
            type:
            - number
            - 'null'
        per_mean:
          type: array
          description: 'With a ratio: the mean of each variable''s denominator, or 1.'
          items:
            type:
            - number
            - 'null'
        per_sd:
          type: array
          description: Its standard deviation.
          items:
            type:
            - number
            - 'null'
        per_correlation:
          type: array
          description: Its correlation with the values whose spread is `sd`.
          items:
            type:
            - number
            - 'null'
        design_effect:
          type: array
          description: Each variable's, if any has one.
          items:
            type:
            - number
            - 'null'
        correlation:
          type: array
          description: 'For `generalized-variance`: the variables'' correlations.'
          items:
            type: array
            items:
              type:
              - number
              - 'null'
        domains:
          type: object
          description: Its value of each domain.
          additionalProperties:
            type: string
        response_rate:
          type: number
          description: The share of its selected units that respond.
        take_all:
          type: boolean
          description: Whether the `take_all` column put its units here.
        scheme:
          type: object
          description: How it is to be drawn, if by size or in clusters.
          additionalProperties: {}
      required:
      - bound
      - continuous_size
      - cost
      - id
      - population
      - response_rate
      - rule
      - sample_size
      - sampling_fraction
      - take_all
      - unit_cost
      - weight
    FrameEstimate:
      description: The precision of one estimate, with the draw and the estimator that are to be used.
      type: object
      properties:
        variable:
          type: string
          description: The variable's name.
        domain:
          type:
          - string
          - 'null'
          description: The domain type; null for the whole population.
        value:
          type:
          - string
          - 'null'
          description: The value of that domain.
        variance:
          type:
          - number
          - 'null'
          description: Null if a spread is unknown, or a stratum that varies has no sample.
        standard_error:
          type:
          - number
          - 'null'
          description: The root of the variance.
        cv:
          type:
          - number
          - 'null'
          description: Null if the total is zero or unknown.
        target_variance:
          type:
          - number
          - 'null'
          description: The limit on the variance, if there is one.
        target_cv:
          type:
          - number
          - 'null'
          description: That limit as a CV.
        met:
          type:
          - boolean
          - 'null'
          description: Whether the limit holds; null without one.
        cost_elasticity:
          type:
          - number
          - 'null'
          description: d ln(cost) / d ln(target standard error) at the continuous solution; 0 if slack.
        clustering_effect:
          type:
          - number
          - 'null'
          description: 'In two stages: the variance over that of the same units drawn one by one; null where that is 0.'
        estimand:
          type: string
          enum:
          - total
          - mean
          - ratio
          description: What is estimated, which is the scale of its errors.
        estimate:
          type:
          - number
          - 'null'
          description: Its expected value. Null without the means, or with nothing to divide by.
        margin_of_error:
          type:
          - number
          - 'null'
          description: The half-width of a normal interval, at its target's confidence or else 95%.
        uncalibrated_cv:
          type:
          - number
          - 'null'
          description: 'With `estimator`: the CV if the weights are not calibrated.'
        simulated_standard_error:
          type:
          - number
          - 'null'
          description: 'With `replicates`: the root mean square error over them.'
      required:
      - cost_elasticity
      - cv
      - domain
      - estimand
      - estimate
      - margin_of_error
      - met
      - standard_error
      - target_cv
      - target_variance
      - value
      - variable
      - variance
    Basis:
      description: What the precision rests on.
      type: object
      properties:
        values:
          type: object
          description: 'By variable: their source.'
          additionalProperties:
            type: string
            enum:
            - frame
            - residuals
            - guess
            - history
            description: ''
        draw:
          type: string
          enum:
          - simple
          - by_size
          - clusters
          description: The kind of draw.
        size:
          type:
          - string
          - 'null'
          description: The column to which the chances are proportional.
        estimator:
          type:
          - object
          - 'null'
          description: As in the request. The precision then needs calibration.
          additionalProperties: {}
      required:
      - draw
      - estimator
      - size
      - values
    Effects:
      description: The shrunken effects of one categorical predictor.
      type: object
      properties:
        predictor:
          type: string
          description: Its column, or the columns that make the cells.
        levels:
          type: object
          description: By label, for the 200 with the most records.
          additionalProperties:
            type: number
      required:
      - levels
      - predictor
    LearntModel:
      description: How one variable was learnt from `history`.
      type: object
      properties:
        variable:
          type: string
          description: Its column in `history`.
        form:
          type: string
          enum:
          - constant
          - linear
          - log-linear
          - logistic
          description: 'What the terms add up to: the expected value, its logarithm or its log odds.'
        predictors:
          type: array
          description: The columns that were used.
          items:
            type: string
        intercept:
          type: number
          description: The constant term.
        coefficients:
          type: object
          description: By term. For a negative x, log(1 + x/c) stands for −log(1 − x/c).
          additionalProperties:
            type: number
        effects:
          type: array
          description: Those of each categorical predictor.
          items:
            $ref: '#/components/schemas/Effects'
        effects_multiply:
          type: boolean
          description: The effects multiply the expected value; or else they add to the terms.
        explained:
          type: number
          description: The share of the variance explained, with each record left out of its own fit.
        records:
          type: integer
          description: The records with a value and every numeric predictor.
        effective_records:
          type: number
          description: How many records of equal weight would tell as much.
        weight:
          type:
          - string
          - 'null'
          description: The column of weights; null for equal weights.
        assurance_factor:
          type: number
          description: What `assurance` multiplied the residual variances by.
      required:
      - assurance_factor
      - coefficients
      - effective_records
      - effects
      - effects_multiply
      - explained
      - form
      - intercept
      - predictors
      - records
      - variable
      - weight
    CalibrationGroup:
      description: The frame's totals, to which one group's weights are to be calibrated.
      type: object
      properties:
        domains:
          type: object
          description: Its value of each domain.
          additionalProperties:
            type: string
        population:
          type: integer
          description: 'Its units: a total for a regression, but not for a ratio.'
        totals:
          type: object
          description: By column.
          additionalProperties:
            type: number
      required:
      - domains
      - population
      - totals
    StrataCount:
      description: The best design found with at most so many strata in a cell. Its figures are null if it cannot meet the
        goal.
      type: object
      properties:
        strata_count:
          type: integer
          description: The most strata in one cell.
        strata:
          type: integer
          description: The strata in all cells.
        sample_size:
          type:
          - integer
          - 'null'
          description: The total sample.
        cost:
          type:
          - number
          - 'null'
          description: The total cost. It is null for a smaller count if the goal is a size and `cost` is a column.
        objective:
          type:
          - number
          - 'null'
          description: The method's criterion.
        status:
          type:
          - string
          - 'null'
          enum:
          - optimal
          - feasible
          - stationary
          - rule
          - null
          description: As in `diagnostics`.
      required:
      - cost
      - objective
      - sample_size
      - status
      - strata
      - strata_count
    DesignDetails:
      description: What the method reports, and what fewer strata would cost.
      type: object
      properties:
        rounds:
          type: array
          description: '`take-all`: each round of capping.'
          items:
            $ref: '#/components/schemas/Round'
        groups:
          type: array
          description: '`mixed`: each group''s multiplier.'
          items:
            $ref: '#/components/schemas/Group'
        relative_loss:
          type:
          - number
          - 'null'
          description: '`mixed`: the extra variance over `yates` at the same cost; 0.01 is 1%.'
        percentile:
          type: number
          description: '`percentile`: the percentile taken.'
        missed:
          type: array
          description: '`percentile`: every missed target, worst first.'
          items:
            $ref: '#/components/schemas/Miss'
        log_determinant:
          type:
          - number
          - 'null'
          description: ln det of the estimates' covariance matrix; null if singular.
        gains:
          type: array
          description: 'Evaluations: the gains from stratifying.'
          items:
            $ref: '#/components/schemas/Gain'
        basis:
          description: The values, the draw and the estimator.
          $ref: '#/components/schemas/Basis'
        models:
          type: array
          description: 'With `history`: each learnt variable''s model.'
          items:
            $ref: '#/components/schemas/LearntModel'
        calibration:
          type: array
          description: 'With `estimator`: each group''s totals.'
          items:
            $ref: '#/components/schemas/CalibrationGroup'
        by_strata_count:
          type: array
          description: 'With `cut_by`: rising counts; the last is this design.'
          items:
            $ref: '#/components/schemas/StrataCount'
      required:
      - basis
    SampledUnit:
      description: A unit or a cluster of the sample, or a reserve.
      type: object
      properties:
        id:
          type: string
          description: The unit's id.
        stratum:
          type: string
          description: Its stratum's id.
        probability:
          type: number
          description: Its inclusion probability. A reserve has the one that it had for the sample.
        weight:
          type: number
          description: The inverse of its probability.
        certainty:
          type: boolean
          description: Whether this draw was sure to take it.
        cluster:
          type: string
          description: 'For a unit drawn in a cluster: the cluster''s id.'
        take:
          type: integer
          description: 'For a cluster: the units to draw in it.'
        unit_weight:
          type: number
          description: 'For a cluster: the weight of a unit in it, if its size is as the frame says.'
        cluster_size:
          type: integer
          description: 'For a cluster: its units in the frame.'
        sampled_clusters:
          type: integer
          description: 'For a cluster: how many were drawn in its stratum.'
        variance_stratum:
          type: integer
          description: Its stratum for estimating variances, from 1. Certain units stand apart.
        variance_unit:
          type: integer
          description: Its first-stage unit for estimating variances, from 1.
        variance_fraction:
          type: number
          description: Its sampling fraction for estimating variances.
        rank:
          type: integer
          description: 'For a reserve: its place in its stratum''s order of use, from 1.'
      required:
      - certainty
      - id
      - probability
      - stratum
      - variance_fraction
      - variance_stratum
      - variance_unit
      - weight
    Design:
      description: Strata and their sizes. The status, the bound and the gap speak of the cuts and the sizes together.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        method:
          type: string
          description: The method's name.
        strata:
          type: array
          description: The strata, by cell and then by their cuts.
          items:
            $ref: '#/components/schemas/DesignedStratum'
        totals:
          description: The sums over all strata.
          $ref: '#/components/schemas/Totals'
        estimates:
          type: array
          description: Each variable for the whole population, then each domain's with a target.
          items:
            $ref: '#/components/schemas/FrameEstimate'
        diagnostics:
          description: How good the allocation is known to be.
          $ref: '#/components/schemas/Diagnostics'
        details:
          description: What the method reports, and what fewer strata would cost.
          $ref: '#/components/schemas/DesignDetails'
        variables:
          type: array
          description: The variables, in the order of per-variable arrays.
          items:
            $ref: '#/components/schemas/FrameVariable'
        settings:
          type: object
          description: What the design was asked, for when this answer is uploaded as `strata`.
          additionalProperties: {}
        assignments:
          type: array
          description: Each unit's stratum, in the units' order.
          items:
            type: string
        seed:
          type:
          - string
          - 'null'
          description: 'With `selection`: the seed, or null if none was needed.'
        sample:
          type: array
          description: 'With `selection`: the units drawn.'
          items:
            $ref: '#/components/schemas/SampledUnit'
        reserves:
          type: array
          description: 'With `selection`: the next units of each stratum.'
          items:
            $ref: '#/components/schemas/SampledUnit'
      required:
      - details
      - diagnostics
      - estimates
      - method
      - settings
      - strata
      - totals
      - variables
      - warnings
    PlannedStratum:
      description: A stratum of a plan, or with `within` a sampled cluster. Other fields of an answer's are passed over.
      type: object
      properties:
        id:
          description: 'A unique name: with `stratify_by`, the id that a summary gives it.'
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
        sample_size:
          description: How many units to draw. Required, except with `within`.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        rule:
          description: By column, what a unit of the stratum must meet; or that object as JSON text.
          anyOf:
          - type: object
            additionalProperties:
              type: object
              additionalProperties: false
              description: '`is`, or `missing`, or one or both ends. With none, any value that is present.'
              properties:
                is:
                  type:
                  - string
                  - number
                  - boolean
                  - 'null'
                  description: A label, or null for none.
                above:
                  type:
                  - number
                  - 'null'
                  description: The lower end, which is outside.
                up_to:
                  type:
                  - number
                  - 'null'
                  description: The upper end, which is inside.
                missing:
                  type:
                  - boolean
                  - 'null'
                  description: True for the units that have no value.
          - type: string
          - type: 'null'
        population:
          description: Its size in the plan. If that equals `sample_size`, all its units are taken.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        take_all:
          description: 'Where no `population` is given: take all the units that it has.'
          anyOf:
          - type: boolean
          - type: 'null'
        sampled_clusters:
          description: How many clusters to draw, in a plan of two stages.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        clusters:
          description: Its clusters in the plan.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        take:
          description: How many units to draw in a cluster.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        scheme:
          description: How a design by size or in clusters is to be drawn, as the design gave it.
          anyOf:
          - type: object
            additionalProperties: true
            description: '`method`, `size`, `min_size`, `sort_by`, `keep_order`, as in `selection`; and `clusters`, with its
              column.'
          - type: string
          - type: 'null'
        stratum:
          description: 'With `within`: the cluster''s stratum.'
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        probability:
          description: 'With `within`: used if there is no `weight`.'
          anyOf:
          - type: number
            minimum: 1.0e-30
            maximum: 1
          - type: 'null'
        weight:
          description: 'With `within`: the cluster''s weight.'
          anyOf:
          - type: number
            minimum: 1
            maximum: 1.0e+30
          - type: 'null'
        cluster_size:
          description: 'With `within`: its units in the frame of clusters.'
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000
          - type: 'null'
        rank:
          description: 'With `within`: it is a reserve, with this place.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        variance_stratum:
          description: 'With `within`: as the first stage gave it.'
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
        variance_unit:
          description: 'With `within`: as the first stage gave it.'
          anyOf:
          - type: integer
            minimum: 0
            maximum: 1000000000000000
          - type: 'null'
      required:
      - id
      additionalProperties: false
    SampleRequest:
      description: A frame, the strata of a plan or one sample size, and how to draw.
      type: object
      properties:
        units:
          type: array
          description: Flat records, one for each unit. A missing value is `null` or absent.
          items:
            type: object
            additionalProperties: true
          minItems: 1
        id:
          type:
          - array
          - string
          - 'null'
          description: 'The column of unique ids, or several to join. Default: the row''s number.'
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
        strata:
          type:
          - array
          - 'null'
          description: The strata and their sizes.
          items:
            $ref: '#/components/schemas/PlannedStratum'
          minItems: 1
        stratify_by:
          type:
          - array
          - string
          - 'null'
          description: 'For strata without rules: the columns whose combinations make their ids.'
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
        cuts:
          description: By numeric `stratify_by` column, the cuts between its bands, such as 9 and 49. A band includes its
            upper cut.
          anyOf:
          - type: object
            additionalProperties:
              anyOf:
              - type: number
                minimum: -1.0e+50
                maximum: 1.0e+50
              - type: array
                items:
                  type: number
                  minimum: -1.0e+50
                  maximum: 1.0e+50
                minItems: 1
          - type: 'null'
        selection:
          description: How to draw; by default as the plan's `scheme` says, or else simply at random.
          anyOf:
          - $ref: '#/components/schemas/Selection'
          - type: 'null'
        sample_size:
          description: 'In place of `strata`: how many to draw from the frame, or from each `stratify_by` group.'
          anyOf:
          - type: integer
            minimum: 1
            maximum: 1000000000000000
          - type: 'null'
        stage:
          description: 'For a two-stage plan: draw its `sampled_clusters` from a frame of clusters, or units in one stage.'
          anyOf:
          - type: string
            enum:
            - clusters
            - units
          - type: 'null'
        within:
          type:
          - array
          - string
          - 'null'
          description: 'The units are a listing, and `strata` a sample of clusters: the column with their ids.'
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
      required:
      - units
      additionalProperties: false
    DrawnStratum:
      description: A stratum, as it stands in this frame.
      type: object
      properties:
        id:
          type: string
          description: The stratum's id.
        population:
          type: integer
          description: Its units in this frame.
        sample_size:
          type: integer
          description: The units drawn, or to be drawn in the clusters.
        sampled_clusters:
          type: integer
          description: The clusters drawn, if any.
      required:
      - id
      - population
      - sample_size
    Sample:
      description: The units to visit.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        seed:
          type:
          - string
          - 'null'
          description: The seed, as given or as made; null if none was given or needed.
        strata:
          type: array
          description: The strata, or with `within` the clusters but for unused reserves, in the order given.
          items:
            $ref: '#/components/schemas/DrawnStratum'
        sample:
          type: array
          description: 'By stratum: certain units first, then in the order drawn.'
          items:
            $ref: '#/components/schemas/SampledUnit'
        reserves:
          type: array
          description: By stratum, in the order in which to use them.
          items:
            $ref: '#/components/schemas/SampledUnit'
      required:
      - reserves
      - sample
      - seed
      - strata
      - warnings
    VerificationRequest:
      description: A frame, a plan, and what the survey measures. A saved design that is uploaded supplies what is not given.
      type: object
      properties:
        units:
          type: array
          description: Flat records, one for each unit. A missing value is `null` or absent.
          items:
            type: object
            additionalProperties: true
          minItems: 1
        id:
          type:
          - array
          - string
          - 'null'
          description: 'The column of unique ids, or several to join. Default: the row''s number.'
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
        strata:
          type: array
          description: The strata and their sizes.
          items:
            $ref: '#/components/schemas/PlannedStratum'
          minItems: 1
        stratify_by:
          type:
          - array
          - string
          - 'null'
          description: 'For strata without rules: the columns whose combinations make their ids.'
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
          minItems: 1
        cuts:
          description: By numeric `stratify_by` column, the cuts between its bands, such as 9 and 49. A band includes its
            upper cut.
          anyOf:
          - type: object
            additionalProperties:
              anyOf:
              - type: number
                minimum: -1.0e+50
                maximum: 1.0e+50
              - type: array
                items:
                  type: number
                  minimum: -1.0e+50
                  maximum: 1.0e+50
                minItems: 1
          - type: 'null'
        selection:
          description: How to draw; by default as the plan's `scheme` says, or else simply at random.
          anyOf:
          - $ref: '#/components/schemas/Selection'
          - type: 'null'
        options:
          description: How variances are defined.
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        clusters:
          description: Draw clusters by their size, and then units in each.
          anyOf:
          - $ref: '#/components/schemas/Clusters'
          - type: 'null'
        replicates:
          description: How many surveys to simulate. With 1,000, a standard error is known to within about 5%.
          anyOf:
          - type: integer
            minimum: 0
            maximum: 100000
          - type: 'null'
        title:
          description: The title of the report.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        variables:
          type:
          - array
          - string
          - 'null'
          description: 'What the survey estimates: columns of the frame or of `history`, guesses, ratios, subgroups.'
          items:
            anyOf:
            - $ref: '#/components/schemas/SurveyVariable'
            - type: string
        domains:
          type:
          - array
          - string
          - 'null'
          description: Columns that `precision` may name. No stratum crosses them.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        cost:
          description: A unit's cost, or the column that holds it.
          anyOf:
          - type: number
            minimum: 1.0e-30
            maximum: 1.0e+30
          - type: string
            minLength: 1
          - type: 'null'
        response_rate:
          description: The share that respond, or a column whose mean in a stratum is used.
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1
          - type: string
            minLength: 1
          - type: 'null'
        fixed_cost:
          default: 0
          description: The cost of the survey before any unit.
          anyOf:
          - type: number
            minimum: 0
            maximum: 1.0e+30
          - type: 'null'
        residuals:
          description: By column, how far the survey's values will lie from the frame's.
          anyOf:
          - type: object
            additionalProperties:
              type: object
              additionalProperties: false
              properties:
                sd:
                  type: number
                  minimum: 0
                  maximum: 1.0e+50
                  description: A unit's sd is this times |value|^`power`.
                power:
                  type: number
                  minimum: 0
                  maximum: 3
                  description: 0 for one sd for all units, 1 for a share of the value.
                  default: 0
                variance:
                  anyOf:
                  - type: string
                    minLength: 1
                    maxLength: 1000
                  - type: integer
                  description: 'In place of those: the column with each unit''s residual variance.'
          - type: 'null'
        estimator:
          description: How the weights will be calibrated, if they will.
          anyOf:
          - $ref: '#/components/schemas/Estimator'
          - type: 'null'
        history:
          type:
          - array
          - 'null'
          description: 'Last time''s sample, or a pilot: the predictors as they then stood, and the survey''s values. Variables
            that the frame lacks are learnt from it.'
          items:
            type: object
            additionalProperties: true
          minItems: 1
        history_weight:
          description: The column of weights in `history`. By default "weight", if it has one.
          anyOf:
          - type: string
            minLength: 1
            maxLength: 1000
          - type: integer
          - type: 'null'
        predictors:
          type:
          - array
          - string
          - 'null'
          description: The columns, numeric or not, from which variables are learnt. By default `cut_by`, and any other column
            that the design uses and `history` has.
          items:
            anyOf:
            - type: string
              minLength: 1
              maxLength: 1000
            - type: integer
        assurance:
          description: Raise the spreads that rest on a sample to their upper confidence limits at this level, such as 0.9.
          anyOf:
          - type: number
            minimum: 0.5
            exclusiveMaximum: 1
          - type: 'null'
        precision:
          type:
          - array
          - 'null'
          description: Limits on the estimates' sampling errors.
          items:
            $ref: '#/components/schemas/Precision'
          minItems: 1
      required:
      - strata
      - units
      additionalProperties: false
    DeliveredStratum:
      description: One stratum's sample. With `clusters`, its size and its costs are expected values.
      type: object
      properties:
        id:
          type: string
          description: The stratum's id.
        population:
          type:
          - integer
          - 'null'
          description: Its number of units; null if it has a `relative_size`.
        sample_size:
          type: integer
          description: The units to select.
        continuous_size:
          type: number
          description: The size before whole numbers were required.
        sampling_fraction:
          type:
          - number
          - 'null'
          description: Sample size over population.
        weight:
          type:
          - number
          - 'null'
          description: 'Population, or relative size, over sample size: the design weight.'
        unit_cost:
          type: number
          description: The cost of one unit.
        cost:
          type: number
          description: The cost of this sample.
        bound:
          type:
          - string
          - 'null'
          enum:
          - min
          - max
          - take_all
          - null
          description: The bound that the continuous size stands at.
        relative_size:
          type: number
          description: As it was given, in place of a population.
        sampled_clusters:
          type: integer
          description: 'In two stages: the clusters to draw.'
        take:
          type:
          - integer
          - 'null'
          description: 'In two stages: the units to draw in each cluster. Null where every unit is taken, unless population
            / clusters is whole.'
        clusters:
          type:
          - integer
          - 'null'
          description: 'In two stages: how many clusters there are; null if not given.'
        cluster_cost:
          type: number
          description: 'In two stages: the cost of one cluster, apart from its units.'
        continuous_clusters:
          type: number
          description: 'In two stages: the clusters before whole numbers were required.'
        certain_clusters:
          type: integer
          description: 'With `clusters`: those of `sampled_clusters` that are sure to be drawn.'
      required:
      - bound
      - continuous_size
      - cost
      - id
      - population
      - sample_size
      - sampling_fraction
      - unit_cost
      - weight
    VerificationDetails:
      description: What the figures rest on.
      type: object
      properties:
        rounds:
          type: array
          description: '`take-all`: each round of capping.'
          items:
            $ref: '#/components/schemas/Round'
        groups:
          type: array
          description: '`mixed`: each group''s multiplier.'
          items:
            $ref: '#/components/schemas/Group'
        relative_loss:
          type:
          - number
          - 'null'
          description: '`mixed`: the extra variance over `yates` at the same cost; 0.01 is 1%.'
        percentile:
          type: number
          description: '`percentile`: the percentile taken.'
        missed:
          type: array
          description: '`percentile`: every missed target, worst first.'
          items:
            $ref: '#/components/schemas/Miss'
        log_determinant:
          type:
          - number
          - 'null'
          description: ln det of the estimates' covariance matrix; null if singular.
        gains:
          type: array
          description: 'Evaluations: the gains from stratifying.'
          items:
            $ref: '#/components/schemas/Gain'
        basis:
          description: The values, the draw and the estimator.
          $ref: '#/components/schemas/Basis'
        models:
          type: array
          description: 'With `history`: each learnt variable''s model.'
          items:
            $ref: '#/components/schemas/LearntModel'
        calibration:
          type: array
          description: 'With `estimator`: each group''s totals.'
          items:
            $ref: '#/components/schemas/CalibrationGroup'
        replicates:
          type: integer
          description: The surveys that were simulated.
      required:
      - basis
    Verification:
      description: What a plan delivers on a frame. Strata that have no units there are left out.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        method:
          type: string
          description: The method's name.
        strata:
          type: array
          description: The strata, in the order given.
          items:
            $ref: '#/components/schemas/DeliveredStratum'
        totals:
          description: The sums over all strata.
          $ref: '#/components/schemas/Totals'
        estimates:
          type: array
          description: Each variable for the whole population, then each domain's with a target.
          items:
            $ref: '#/components/schemas/FrameEstimate'
        diagnostics:
          description: How good the allocation is known to be.
          $ref: '#/components/schemas/Diagnostics'
        details:
          description: What the figures rest on.
          $ref: '#/components/schemas/VerificationDetails'
        variables:
          type: array
          description: The variables, in the order of per-variable arrays.
          items:
            $ref: '#/components/schemas/FrameVariable'
      required:
      - details
      - diagnostics
      - estimates
      - method
      - strata
      - totals
      - variables
      - warnings
    PreviewRequest:
      description: A frame, or a table of strata.
      type: object
      properties:
        units:
          type: array
          description: Flat records, one for each unit. A missing value is `null` or absent.
          items:
            type: object
            additionalProperties: true
          minItems: 1
      required:
      - units
      additionalProperties: false
    PreviewColumn:
      description: One column of a table.
      type: object
      properties:
        name:
          type: string
          description: Its heading, by which a request names it.
        kind:
          type: string
          enum:
          - numbers
          - yes or no
          - labels
          description: What its first 2,000 rows hold.
        whole:
          type: boolean
          description: Every number is whole.
        share:
          type: boolean
          description: It is yes or no, or every number lies in [0, 1].
        distinct:
          type: integer
          description: How many different cells it has.
        examples:
          type: array
          description: Its first cells.
          items:
            type: string
      required:
      - distinct
      - examples
      - kind
      - name
    PreviewStrata:
      description: How a table would be read as `strata`.
      type: object
      properties:
        variables:
          type: array
          description: The variables that it has means or spreads for.
          items:
            type: string
        domains:
          type: array
          description: Its domain types. Any other column becomes one when a target names it.
          items:
            type: string
        columns:
          type: array
          description: What each heading would mean.
          items:
            $ref: '#/components/schemas/HeadingRead'
      required:
      - columns
      - domains
      - variables
    Preview:
      description: What a table holds.
      type: object
      properties:
        files:
          type: object
          description: 'By part: how each table was read.'
          additionalProperties:
            $ref: '#/components/schemas/FileRead'
        warnings:
          type: array
          description: Things to know before using the answer.
          items:
            $ref: '#/components/schemas/Warning'
        row_count:
          type: integer
          description: Its rows of data.
        columns:
          type: array
          description: Its columns that have headings.
          items:
            $ref: '#/components/schemas/PreviewColumn'
        as_strata:
          description: Null unless it could be a table of strata.
          anyOf:
          - $ref: '#/components/schemas/PreviewStrata'
          - type: 'null'
      required:
      - as_strata
      - columns
      - row_count
      - warnings
    Method:
      description: One allocation method.
      type: object
      properties:
        name:
          type: string
          description: The method's name.
        route:
          type: string
          description: Where to post.
        targets:
          type: array
          description: The targets that it takes, one at a time.
          items:
            type: string
        needs_precision:
          type: boolean
          description: Whether it needs `precision` beside that target.
        parameters:
          type: array
          description: Its own top-level fields.
          items:
            type: string
        optimises:
          type: string
          description: What it optimises.
        source:
          type: string
          description: Where it was published.
      required:
      - name
      - needs_precision
      - optimises
      - parameters
      - route
      - source
      - targets
    Methods:
      description: The allocation methods.
      type: object
      properties:
        methods:
          type: array
          description: One entry for each route under /v1/allocations.
          items:
            $ref: '#/components/schemas/Method'
      required:
      - methods
    Health:
      description: The service is up.
      type: object
      properties:
        status:
          type: string
          description: Always `ok`.
        version:
          type: string
          description: The service's version.
      required:
      - status
      - version
  responses:
    Malformed:
      description: The body cannot be read.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Unauthorized:
      description: A valid key is needed.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    NotAcceptable:
      description: The route cannot answer in this format.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    TooLarge:
      description: The request is past a limit.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    UnsupportedMediaType:
      description: The body's type is not supported.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Invalid:
      description: The request is not valid, or the target cannot be reached.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Busy:
      description: The service is busy.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    DeadlineExceeded:
      description: There was no answer within the deadline.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: Needed if the server has keys.
