"""Two planners in one Dash app, and a callback that compares them. docs/dash.md explains it."""

from dash import Dash, Input, Output, html

from components import Planner

app = Dash(__name__)
car = Planner(app, "car", profile="drive", panels=["detour", "routes"])
bike = Planner(app, "bike", profile="bike", panels=["detour", "routes"])
side_by_side = {"display": "grid", "gap": 12, "grid": "auto / repeat(auto-fit, minmax(320px, 1fr))"}
app.layout = [html.H2(id="verdict"), html.Div([car.layout, bike.layout], style=side_by_side)]


@app.callback(Output("verdict", "children"), Input(car.result, "data"), Input(bike.result, "data"))
def compare(*results):
    if None in results:
        return "One of the trips has no route."
    by_car, by_bike = (each["features"][1]["properties"]["total_s"] / 60 for each in results)
    return f"Within your detour: {by_car:.1f} min by car, and {by_bike:.1f} min by bike."


if __name__ == "__main__":
    app.run()
