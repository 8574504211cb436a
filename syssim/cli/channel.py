"""`syssim channel`: the coefficients of single links, for a link simulator."""

from pathlib import Path
from typing import Annotated, Any

import typer

ANTENNAS = "Antennas"
GEOMETRY = "Geometry"


def _option(panel: str, text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False)


def channel(
    name: Annotated[str, typer.Argument(help="A channel, such as itu-ped-b, sui-3 or scm-urban-micro.")],
    links: Annotated[int, typer.Option(help="Independent links.")],
    samples: Annotated[int, typer.Option(help="Samples in time, from 0 s on.")],
    rate_hz: Annotated[float, typer.Option(help="Samples a second.")],
    out: Annotated[Path, typer.Option(help="The file to write: .npz or .mat.")],
    speed_kmh: Annotated[float | None, typer.Option(help="Of the MS; 3 by default.")] = None,
    frequency_mhz: Annotated[float | None, typer.Option(help="The carrier; 1900 by default.")] = None,
    seed: Annotated[int | None, typer.Option(help="1 by default.")] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="OPTION=VALUE", help="An option of the channel, as YAML."),
    ] = None,
    plugin: Annotated[list[Path] | None, typer.Option(help="A Python file that registers a channel.")] = None,
    plot: Annotated[
        bool, typer.Option("--plot", help="Also draw the statistics, as a PNG beside the file.")
    ] = False,
    bandwidth_mhz: Annotated[float, typer.Option(help="Of the plot's band-limited signal.")] = 1.0,
    direction: Annotated[str | None, typer.Option(help="downlink (the default) or uplink.")] = None,
    duplex: Annotated[
        str | None, typer.Option(help="fdd (the default: the uplink has its own phases) or tdd.")
    ] = None,
    bs_antennas: Annotated[int | None, _option(ANTENNAS, "1 by default.")] = None,
    ms_antennas: Annotated[int | None, _option(ANTENNAS, "1 by default.")] = None,
    bs_spacing: Annotated[float | None, _option(ANTENNAS, "In wavelengths; 4 by default.")] = None,
    ms_spacing: Annotated[float | None, _option(ANTENNAS, "In wavelengths; 0.5 by default.")] = None,
    bs_polarisation: Annotated[
        str | None, _option(ANTENNAS, "none (the default), vertical or slant-45.")
    ] = None,
    ms_polarisation: Annotated[str | None, _option(ANTENNAS, "As at the BS.")] = None,
    bs_positions: Annotated[
        str | None, _option(ANTENNAS, "In wavelengths along, out and up, such as '[[0], [0.5], [0, 0, 1]]'.")
    ] = None,
    ms_positions: Annotated[str | None, _option(ANTENNAS, "As at the BS.")] = None,
    bs_beamwidth_deg: Annotated[
        float | None, _option(ANTENNAS, "Of a sector pattern; omni by default.")
    ] = None,
    bs_max_attenuation_db: Annotated[float | None, _option(ANTENNAS, "Its floor; 20 by default.")] = None,
    ms_beamwidth_deg: Annotated[
        float | None, _option(ANTENNAS, "For the 802.16a laws; omni by default.")
    ] = None,
    distance_m: Annotated[
        float | None, _option(GEOMETRY, "For laws such as a K-factor's; 200 by default.")
    ] = None,
    bs_height_m: Annotated[float | None, _option(GEOMETRY, "32 by default.")] = None,
    ms_height_m: Annotated[float | None, _option(GEOMETRY, "1.5 by default.")] = None,
    los: Annotated[bool, _option(GEOMETRY, "Line of sight, for channels that may have it.", "--los")] = False,
    bs_angle_deg: Annotated[
        float | None,
        _option(GEOMETRY, "The direct line from broadside; by default the channel's, or random."),
    ] = None,
    ms_angle_deg: Annotated[float | None, _option(GEOMETRY, "The same at the MS.")] = None,
    travel_deg: Annotated[float | None, _option(GEOMETRY, "The same for the direction of travel.")] = None,
) -> None:
    """Write the coefficients and delays of single links, for a link simulator."""
    arguments = dict(locals())

    from syssim.channel.link import plan_channel, require_number
    from syssim.channel.link_export import check_export, export_taps
    from syssim.channel.link_setup import LinkSetup
    from syssim.channel.model import ChannelModel
    from syssim.scenario.loading import build_choice, parse_assignment
    from syssim.study.plugins import load_entry_points, load_plugin

    load_entry_points()
    for file in plugin or []:
        load_plugin(file)
    options = dict(map(parse_assignment, assignments or []))
    model = build_choice(ChannelModel, name, options)  # type: ignore[type-abstract]
    arguments |= {
        "bs_spacing_wavelengths": bs_spacing,
        "ms_spacing_wavelengths": ms_spacing,
        "los": los or None,
    }
    for end, text in (("bs", bs_positions), ("ms", ms_positions)):
        if text is not None:
            arguments |= [parse_assignment(f"{end}_positions_wavelengths={text}")]
    plan = plan_channel(
        model, **{key: arguments[key] for key in LinkSetup.model_fields if arguments.get(key) is not None}
    )
    check_export(plan, samples, rate_hz, out)
    require_number("bandwidth_mhz", bandwidth_mhz, 0.001, 2000)

    drawn = plan.draw()
    export_taps(drawn, samples, rate_hz, out)
    typer.echo(f"Wrote {out}: h[link, ms_antenna, bs_antenna, tap, sample] of shape {(*plan.shape, samples)}")
    if plot:
        from syssim.report.channel import write_channel_plot

        write_channel_plot(drawn, 1e6 * bandwidth_mhz, out.with_suffix(".png"))
        typer.echo(f"Wrote {out.with_suffix('.png')}")
