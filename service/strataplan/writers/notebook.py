"""An answer as a piece of HTML for a notebook's cell."""

from jinja2 import Environment

from strataplan.schemas.answer import Outcome
from strataplan.writers.overview import blocks
from strataplan.writers.tables import all_warnings
from strataplan.writers.wording import verdict

MOST_ROWS = 40
# The class keeps a notebook from taking dollar signs for mathematics.
_TEMPLATE = """<div class="tex2jax_ignore mathjax_ignore">
<p><strong>{{ verdict[0] }}</strong> {{ verdict[1:] | join(" ") }}</p>
{% for warning in warnings %}<p>Warning (<code>{{ warning.code }}</code>): {{ warning.message }}</p>{% endfor %}
{% for block in blocks %}<table>
<thead><tr>{% for heading in block.headings %}<th>{{ heading }}</th>{% endfor %}</tr></thead>
<tbody>{% for row in block.rows %}<tr>{% for cell in row %}<td>{{ cell }}</td>{% endfor %}</tr>{% endfor %}</tbody>
</table>{% if block.note %}<p>{{ block.note }}</p>{% endif %}{% endfor %}
</div>"""


def to_html(answer: Outcome) -> str:
    return (
        Environment(autoescape=True)
        .from_string(_TEMPLATE)
        .render(
            verdict=verdict(answer.kind, answer.document),
            warnings=all_warnings(answer.document),
            blocks=blocks(answer, MOST_ROWS),
        )
    )
