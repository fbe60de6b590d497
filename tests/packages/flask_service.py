from flask import Flask, abort, jsonify, render_template_string, request, session

app = Flask(__name__)
app.secret_key = "only for this test"


@app.post("/ports/<int:number>")
def port(number):
    if number > 9:
        abort(404)
    session["seen"] = session.get("seen", 0) + 1
    return jsonify(number=number, seen=session["seen"], **request.get_json())


@app.get("/")
def home():
    return render_template_string("<p>{{ name }}</p>", name=request.args["name"])


client = app.test_client()
for number in (1, 2, 10):
    answer = client.post(f"/ports/{number}", json={"name": "Hull"})
    print(answer.status, answer.get_json(silent=True))
print(client.get("/?name=<é>").text, client.get("/").status_code)
