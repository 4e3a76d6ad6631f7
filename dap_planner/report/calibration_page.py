"""The report of a calibration."""

from __future__ import annotations

import numpy as np

from ..calibration.calibrate import Calibration, link_model
from ..calibration.diagnosis import undeclared_warning
from ..calibration.held_out import TENTH_PERCENTILE
from ..calibration.meter_types import SurveyedType
from ..calibration.survey import LinkKind, SurveyKind
from ..ground import earth
from ..radio.fitted import NEAREST_M
from ..runtime.language import number, tr
from ..settings.table import SETTINGS
from . import palette, symbols, words
from .charts import Series, scatter
from .map import Canvas, MapLayer
from .markup import Html, RunNotes, page, section, table, tag, tiles

#: A held-out success under this percentage falls further short of 90 than chance explains.
_POOR_SUCCESS = 84
#: Outside these percentages the fit is so far off that no plan should rest on it.
_LEAST_SUCCESS, _MOST_SUCCESS = 75, 99
#: A survey of fewer places can miss by that much through chance.
_SMALL_SURVEY = 100
_CURVE_POINTS = 80
_MOST_DAPS = 30
_LOST_PIXELS, _READING_PIXELS, _DAP_PIXELS = 5, 8, 11


def summary(result: Calibration) -> list[str]:
    """Return a calibration's result in a few plain sentences."""
    before = link_model(result.uncalibrated, result.link_kind)
    sentences = [
        *advice_against(result),
        _what_was_fitted(result),
        tr(
            "A link has a {sdr:.0%} chance of working up to {after:,.0f} m. The uncalibrated model "
            "said {before:,.0f} m.",
            sdr=result.radio.min_sdr,
            after=result.range_m,
            before=before.range_m,
        ),
        _how_it_held(result),
    ]
    if result.scored_as is not result.survey.kind:
        sentences.append(
            tr("The readings look like a head-end's export, so the fit was tested as one.")
        )
    elif _LEAST_SUCCESS <= result.held_out_success < _POOR_SUCCESS:
        sentences.append(
            tr("That is well under 90%: parts of the town differ, or the survey is too small.")
        )
    return sentences + _assumed_heights(result) + words.derived_links(result.radio, relays=True)


def advice_against(result: Calibration) -> list[str]:
    """Return the advice not to use a profile whose held-out success is far from 90%, and why."""
    success = result.held_out_success
    # A sound fit can score 100% by chance, so that counts only beside a warning.
    if not (success < _LEAST_SUCCESS or (success > _MOST_SUCCESS and result.doubts)):
        return []
    if result.scored_as is not result.survey.kind:
        cause = undeclared_warning(result.survey.name, result.scored_as)
    elif result.doubts:
        cause = result.doubts[0]
    elif (result.line.places or result.line.readings) < _SMALL_SURVEY:
        cause = tr("The survey is too small. Add readings from more places.")
    else:
        cause = tr(
            "Parts of the town differ, or some positions are wrong. Look for patches on the map, "
            "and calibrate such parts apart."
        )
    advice = tr(
        "This profile should not be used: its held-out success is {success}, and should be near "
        "90%. The likeliest cause: {cause}",
        success=_percent(success),
        cause=cause,
    )
    return [advice]


def _assumed_heights(result: Calibration) -> list[str]:
    """Return a sentence on each end of the links at which some antennas were given no height."""
    ends = (tr("surveyed DAPs"), "DAP_HEIGHT_FIELD"), (tr("readings"), "METER_HEIGHT_FIELD")
    return [
        tr(
            "An antenna height of {height:g} m was assumed for the {ends} that were given none: "
            "{count:,} of {total:,}. If that is wrong, set “{setting}” or “{field}”, and calibrate "
            "again.",
            height=heights.usual_m,
            ends=name,
            count=heights.assumed_count,
            total=len(heights.given_m),
            setting=tr(SETTINGS[heights.setting].label),
            field=tr(SETTINGS[field].label),
        )
        for heights, (name, field) in zip(result.heights, ends)
        if heights.assumed_count
    ]


def type_lines(result: Calibration) -> list[str]:
    """Return a sentence on the figures of each meter type, for the log."""
    return [
        tr(
            "Meter type “{name}”, heard at {places} places: a loss of {loss}, and a spread of "
            "{spread}.",
            name=name,
            places=places,
            loss=loss,
            spread=spread,
        )
        for name, places, loss, spread in map(_type_row, result.meter_types)
    ]


def _type_row(figures: SurveyedType) -> tuple[str, str, str, str]:
    loss = _with_error(figures.extra_loss_db, figures.loss_error_db)
    spread = _with_error(figures.loss_sigma_db, figures.sigma_error_db)
    return figures.name, number(figures.places), loss, spread


def _with_error(value_db: float, error_db: float) -> str:
    if np.isnan(error_db):
        return tr("{value:.1f} dB (not fitted)", value=value_db)
    return f"{number(value_db, '.1f')} ± {number(error_db, '.1f')} dB"


def _meter_types(result: Calibration) -> Html:
    if not result.meter_types:
        return Html()
    head = tr("Meter type"), tr("Places heard"), tr("Loss"), tr("Spread")
    note = tr(
        "The line and its shadowing are those of the usual meter, whose loss is {loss:g} dB. A "
        "type's loss takes the place of that, and its spread adds to the shadowing. After ± comes "
        "the standard error.",
        loss=result.radio.data_sheet.extra_loss_db,
    )
    return section(
        tr("Meter types"), table(head, map(_type_row, result.meter_types)), tag("p", note)
    )


def _what_was_fitted(result: Calibration) -> str:
    line = result.line
    values = {"lost": line.lost, "exponent": line.exponent, "sigma": line.sigma_db}
    if result.survey.kind is SurveyKind.PACKETS:
        return tr(
            "Fitted to {count:,} readings, {lost:,} of them lost: an exponent of {exponent:.2f}, "
            "and shadowing of {sigma:.1f} dB.",
            count=line.readings,
            **values,
        )
    return tr(
        "Fitted to a head-end's export of {count:,} meters, {lost:,} of them never heard: an "
        "exponent of {exponent:.2f}, and shadowing of {sigma:.1f} dB.",
        count=line.places,
        **values,
    )


def _how_it_held(result: Calibration) -> str:
    values = {
        "success": _percent(result.held_out_success),
        "before": _percent(result.uncalibrated_success),
    }
    if result.scored_as is SurveyKind.BEST:
        return tr(
            "Of the meters that were kept out of the fit, {success} reached the best signal that "
            "it promises 9 times in 10. The uncalibrated model scores {before}.",
            **values,
        )
    if result.scored_as is SurveyKind.HEARD:
        return tr(
            "Of the links that were kept out of the fit, heard or not, {success} reached the "
            "signal that it promises 9 times in 10. The uncalibrated model scores {before}.",
            **values,
        )
    return tr(
        "On readings that were kept out of the fit, {success} reached the signal that it "
        "promises 9 times in 10. The uncalibrated model scores {before}.",
        **values,
    )


def calibration_page(result: Calibration, notes: RunNotes) -> str:
    """Return the HTML report of a calibration: its fit, its ranges and its residuals."""
    headline = {
        tr("Range (m)"): number(result.range_m, ",.0f"),
        tr("Path-loss exponent"): number(result.exponent, ".2f"),
        tr("Shadowing (dB)"): number(result.sigma_db, ".1f"),
        tr("Held-out success"): _percent(result.held_out_success),
    }
    advice = advice_against(result)
    warned = [tag("p", tag("strong", sentence)) for sentence in advice]
    said = [tag("p", sentence) for sentence in summary(result) if sentence not in advice]
    return page(
        tr("Radio calibration: {technology}", technology=result.radio.data_sheet.label),
        notes,
        [*warned, tiles(headline), *said],
        _meter_types(result),
        section(tr("Signal against distance"), _signal_chart(result)),
        section(tr("Before and after"), _before_and_after(result)),
        _residual_map(result),
        _daps(result),
    )


def _signal_chart(result: Calibration) -> Html:
    readings, model = result.readings, result.model
    distance_m, lost = np.maximum(readings.distance_m, NEAREST_M), readings.is_lost
    levelled_dbm = np.where(lost, readings.floor_dbm, readings.signal_dbm) - result.own_part_db
    steps_m = np.geomspace(distance_m.min(), distance_m.max(), _CURVE_POINTS)
    median_dbm = model.sent_dbm - model.loss_db(steps_m)
    before = link_model(result.uncalibrated, result.link_kind)
    tenth_dbm = median_dbm - TENTH_PERCENTILE * model.spread_db(steps_m)
    before_dbm = before.sent_dbm - before.loss_db(steps_m)
    dots = [
        Series(tr("Received"), distance_m[~lost], levelled_dbm[~lost], palette.SKY),
        Series(tr("Lost (under this)"), distance_m[lost], levelled_dbm[lost], palette.ORANGE, True),
    ]
    curves = [
        Series(tr("Fit: median"), steps_m, median_dbm, palette.BLACK),
        Series(tr("Fit: reached 9 times in 10"), steps_m, tenth_dbm, palette.BLACK, is_broken=True),
        Series(tr("Uncalibrated model: median"), steps_m, before_dbm, palette.PURPLE),
    ]
    chart = scatter(dots, curves, tr("Distance (m)"), tr("Signal (dBm)"))
    note = tr("Each reading is shown without its DAP's offset, its own heights and its obstacles.")
    notes = [note] if result.own_part_db.any() else []
    if result.survey.type_names:
        notes.append(tr("The readings of every meter type are shown as the usual meter's."))
    if result.survey.kind is not SurveyKind.PACKETS:
        notes.append(
            tr(
                "The curves are for any one link. An export lists only the stronger links, so its "
                "dots lie above them. A meter that was never heard is shown at its nearest DAP."
            )
        )
    return tag("div", chart, *(tag("p", note) for note in notes))


def _before_and_after(result: Calibration) -> Html:
    radios = result.uncalibrated, result.radio
    labels = {LinkKind.DIRECT: tr("Range from a DAP (m)")}
    if result.radio.data_sheet.most_hops != 1:
        labels[LinkKind.RELAY] = tr("Range between meters (m)")
    if result.radio.fitted and result.radio.fitted.pole:
        labels[LinkKind.POLE] = tr("Range between poles (m)")
    rows = [
        (label, *(number(link_model(radio, kind).range_m, ",.0f") for radio in radios))
        for kind, label in labels.items()
    ]
    successes = result.uncalibrated_success, result.held_out_success
    rows.append((tr("Held-out success (should be 90%)"), *map(_percent, successes)))
    return table(("", tr("Uncalibrated"), tr("Calibrated")), rows)


def _residual_map(result: Calibration) -> Html:
    survey, residual_db = result.survey, result.residual_db
    if survey.points is None:
        return Html()
    points = survey.points[result.readings.number]
    plane = earth.Plane(points)
    heard = np.unique(result.readings.dap)
    daps = points[:0] if survey.dap_points is None else survey.dap_points[heard]
    everything = np.vstack([points, daps])
    canvas = Canvas(plane.flatten(everything[plane.is_near(everything)]))
    xy, dap_xy = canvas.place(plane.flatten(points)), canvas.place(plane.flatten(daps))
    lost = xy[result.readings.is_lost]
    layers = [MapLayer(tr("Lost"), lost, symbols.LOST_READING, _LOST_PIXELS)]
    for label, low, high, symbol in symbols.residual_classes():
        within = (residual_db >= low) & (residual_db < high)
        layers.append(MapLayer(label, xy[within], symbol, _READING_PIXELS))
    layers.append(MapLayer(tr("Surveyed DAP"), dap_xy, symbols.SURVEYED_DAP, _DAP_PIXELS))
    note = tr("Patches of one colour are parts of the town that one line does not describe.")
    title = tr("Where the signal differs from the fit")
    if result.survey.kind is SurveyKind.BEST:
        basis = tr("Each meter is compared with the best signal that the fit expects of any DAP.")
        note = f"{basis} {note}"
    return section(title, canvas.figure(layers), tag("p", note))


def _daps(result: Calibration) -> Html:
    daps = sorted(result.line.daps, key=lambda dap: -abs(dap.offset_db))
    if not daps or not result.line.dap_spread_db:
        return Html()
    note = tr(
        "A DAP at one of these positions keeps its offset. Other poles get the mean, and the "
        "spread of {spread:.1f} dB counts as uncertainty.",
        spread=result.line.dap_spread_db,
    )
    rows = ((dap.id, number(dap.offset_db, "+.1f")) for dap in daps[:_MOST_DAPS])
    return section(tr("Surveyed DAPs"), tag("p", note), table(("DAP", tr("Offset (dB)")), rows))


def _percent(value: float) -> str:
    return words.number_or_dash(value / 100, ".1%")
