openapi: 3.0.3
info: {title: Shop, version: 1.0}
paths:
  /orders:
    get:
      responses: {200: {description: The orders}}
    post:
      operationId: orders/create
      summary: Place an order
      requestBody: {$ref: '#/components/requestBodies/Order'}
  /orders/{order.id}:
    parameters:
      - $ref: '#/components/parameters/Id'
    put:
      operationId: replaceOrder
      requestBody: {$ref: '#/components/requestBodies/Order'}
    delete:
      parameters:
        - {name: notify, in: query, required: true, schema: {type: boolean}}
        - {name: pretty, in: query, schema: {type: boolean}}
  /uploads:
    post:
      requestBody:
        content:
          multipart/form-data: {}
    put:
      requestBody:
        content:
          application/json:
            schema: {type: array}
    patch:
      requestBody: {$ref: 'other.yaml#/Upload'}
components:
  parameters:
    Id: {name: order.id, in: path, required: true, schema: {type: integer}}
  requestBodies:
    Order:
      content:
        application/json; charset=utf-8:
          schema: {$ref: '#/components/schemas/Order'}
  schemas:
    Order:
      type: object
      additionalProperties: false
      required: [id, amount]
      properties:
        id: {type: integer, readOnly: true}
        amount: {type: number, minimum: 0, exclusiveMinimum: true}
        note: {type: string, nullable: true, example: Leave at the door}
        parts: {type: array, items: {$ref: '#/components/schemas/Order'}}
