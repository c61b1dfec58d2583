import numpy as np
import pytest
from jellium import read_table, solve

X, Y = np.array([0, 0.25, 0.5, 1, 1.75, 3]), np.array([2.5, 2.25, 1.5, 0.001, -0.125, 1250])


def lines(pattern, end="\n"):
    return "".join(
        pattern.format(x=x, y=y, i=i) + end for i, (x, y) in enumerate(zip(X, Y, strict=True))
    )


PLAIN = lines("{x} {y}")
FILES = {
    "spaces": lines("  {x}    {y} "),
    "tabs": "r [1/kF]\tu of r\n" + lines("{x}\t{y}"),
    "commas": lines("{x}, {y},"),
    "semicolons": "sep=;\n" + lines("{x};{y}"),
    "decimal commas": lines("{x};{y}").replace(".", ","),
    "decimal commas and spaces": PLAIN.replace(".", ","),
    "quoted decimal commas": lines('"{x}","{y}"').replace(".", ","),
    "fortran": lines("{x:.4E} {y:.4E}").replace("E", "D"),
    "comments": "# a\n! b\n% c\n" + lines("{x} {y} # note 1 2"),
    "title, header and footer": "Run 3, rs = 4.0\n\nr u\n---- ----\n" + PLAIN + "\nend of table\n",
    "blank rows": lines("{x};{y}\n;\n"),
    "repeated header": "r u\n" + PLAIN.replace("1.0 ", "r u\n1.0 "),
    "extra columns": lines("{x} {y} 7.5 ok"),
    "named columns": "# g u(r) r [1/kF]\n" + lines("0.5 {y} {x}"),
    "index column": ",r,u\n" + lines("{i},{x},{y}"),
    "empty first column": lines(";{x};{y}"),
    "descending": "".join(PLAIN.splitlines(True)[::-1]),
    "crlf": lines("{x} {y}", "\r\n"),
    "cr": lines("{x} {y}", "\r"),
    "typographic": lines("{x}\xa0{y}").replace("-", "\u2212"),
}


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8", **options):
        (tmp_path / "u.dat").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "u.dat", "u", **options)

    return from_text


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_files_as_people_save_them(read, text):
    np.testing.assert_array_equal(read(text), [X, Y])


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    np.testing.assert_array_equal(read("# résumé\n" + PLAIN, encoding), [X, Y])


def test_columns_and_bohr(read):
    np.testing.assert_array_equal(read(lines("{i} {y} {x}"), columns=(3, 2)), [X, Y])
    kf = solve(4).kf
    np.testing.assert_allclose(read("r [bohr],u\n" + lines("{x},{y}"), rs=4), [X * kf, Y])
    np.testing.assert_allclose(read(PLAIN, length="bohr", rs=4), [X * kf, Y])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no lines with two columns"),
        ("PK\3\4\0\0\1 some binary content", "not a text file"),
        (PLAIN.replace("1.5", "1.5x"), "line 3: columns 1 and 2 must be numbers"),
        (PLAIN.replace("2.5\n", "*****\n"), "line 1: columns 1 and 2 must be numbers"),
        ("n/a" + PLAIN[3:], "line 1: columns 1 and 2 must be numbers"),
        (PLAIN.replace(" 1250.0", ""), "line 6"),
        (PLAIN.replace("1250.0", "1,250.0"), "line 6"),
        (PLAIN.replace("1.5", "NaN"), "line 3: a value is not finite"),
        (PLAIN.replace("1.0 ", "second run\n1.0 "), "line 4: text interrupts"),
        (PLAIN.replace("0.5 ", "#DIV/0! "), "line 3: a value is not finite"),
        (PLAIN + PLAIN, "line 7: the argument turns back"),
        (lines("{x} {y} 1.0").replace(" 1.5", ""), "line 3: the other lines have 3 numbers"),
        (lines("{x},{y}").replace(".", ","), "both the separator and the decimal mark"),
        (lines("{i} {x} {y}"), "only count the rows"),
        ("r g\n" + PLAIN, "no single column u"),
        ("r[bohr] u\n" + PLAIN, "one given rs"),
        ("r[nm] u\n" + PLAIN, "must be k_F or bohr"),
        ("1 2\n" * (5 << 20), "limit of 16 MiB"),
    ],
    ids=lambda value: value[:20].replace("\0", ""),
)
def test_what_is_wrong_or_ambiguous_is_named(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    "header",
    [
        *("# r / bohr    u", "r (au) u", "r/a_B u", "r (bohrs) u", "r[a0]\tu(r)", "r_bohr u"),
        *("dist_bohr u", "# r: bohr", "r [a.u.]  u [a.u.]", "r (in units of the Bohr radius)   u"),
        *("r (a.u.)  u(r)", "# r in bohr  u", "# radius [Bohr]  Jastrow", "r u\n(bohr) (-)"),
        *(
            "# Distances are in bohr\n# r u",
            "# atomic units",
            "# units: bohr",
            "# r in units of a_0",
        ),
        *("# Column 1: r (bohr)\n# Column 2: u", "# 1:r(bohr) 2:u", "# energies in Ry, r in bohr"),
        '@ title "u"\n@ xaxis  label "r (bohr)"\n@ yaxis  label "u"\n@TYPE xy',
    ],
)
def test_every_way_to_say_bohr(read, header):
    np.testing.assert_allclose(read(f"{header}\n{PLAIN}", rs=4), [X * solve(4).kf, Y])


@pytest.mark.parametrize(
    "header",
    [
        *("kF*r u", "r kF u", "k_F r  u", "r (1/k_F) u", "# r in units of 1/kF", "x y"),
        *("# rs = 4 bohr, kF = 0.48 1/bohr\nr u", "# energies in a.u.", "# Niels Bohr Institute"),
        *(
            "# u = a/r (1 - exp(-b r))",
            "# tail 1/r (Coulomb)",
            "# r in 100 steps",
            "# by \xc5sa, 3 pm",
        ),
        *("# r in column 1", "# r in ascending order", "# u(r) = (a/r)(1 - exp(-b r))"),
    ],
)
def test_what_does_not_say_bohr(read, header):
    np.testing.assert_array_equal(read(f"{header}\n{PLAIN}", rs=4), [X, Y])


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("# r / Angstrom    u", "Angstrom"),
        ("r (\u212b) u", "\xc5"),
        ("r [sigma]    u", "sigma"),
        ("r/rs u", "r/rs"),
        ("# distances in furlongs", "furlongs"),
        ("# lengths are in nm\nr u", "nm"),
        ("# r in bohr\nr[1/kF] u", "both as bohr and as 1/kF"),
        ("# converted from bohr", "mentions 'bohr'"),
        ("# x=r/rs", "mentions 'r/rs'"),
        ("r r*u", "no single column u"),
        ("r u[Ha]", "no single column u"),
    ],
)
def test_a_unit_that_is_unknown_or_unclear_is_refused(read, header, message):
    with pytest.raises(ValueError, match=message):
        read(f"{header}\n{PLAIN}", rs=4)
    np.testing.assert_array_equal(read(f"{header}\n{PLAIN}", columns=(1, 2), length="1/kF"), [X, Y])


K = np.linspace(0.25, 3, 12)
S = (K * K / (1 + K * K)).round(6)


@pytest.fixture
def structure(tmp_path):
    def from_rows(header, pattern):
        rows = (
            pattern.format(i=float(i), k=k, S=s) for i, (k, s) in enumerate(zip(K, S, strict=True))
        )
        (tmp_path / "S.dat").write_text("\n".join([header, *rows]))
        return read_table(tmp_path / "S.dat", "S")

    return from_rows


@pytest.mark.parametrize(
    ("header", "pattern", "error"),
    [
        ("# index,k,S", "{i} {k} {S}", 0),
        ("# columns: k S_ideal S", "{k} 0.9 {S}", 0),
        ("# kx ky kz |k| S(k)", "0.1 0.2 0.3 {k} {S}", 0),
        ("k/kF,S(k),S(k) error", "{k},{S},0.002", 0.002),
        ("# q  dS  S", "{k} 0.002 {S}", 0.002),
        ("", "{k} {S} 0.002", 0.002),
        ("# k S S_ideal", "{k} {S:.6f}(40) 0.9", 4e-5),
        ("# k S", "{k} {S} +/- 0.003", 0.003),
    ],
)
def test_columns_are_found_by_what_the_file_says(structure, header, pattern, error):
    table = structure(header, pattern)
    np.testing.assert_array_equal(table, [K, S])
    np.testing.assert_allclose(table.errors, error)


@pytest.mark.parametrize(
    ("header", "pattern", "message"),
    [
        ("# kx ky kz S err", "{k} {k} {k} {S} 0.001", "kx, ky, kz.*vector"),
        ("# k S_uu S_ud", "{k} {S} 0.1", "S_uu, S_ud"),
        ("# k S(k)-1", "{k} {S}", "no single column S"),
        ("# k/2kF S", "{k} {S}", "k/2kF"),
        ("# k^2 S", "{k} {S}", r"k\^2"),
        ("", "{k} 0.5 {S}", "column 2 or 3"),
        ("", "{i} {k} {S}", "count the rows"),
    ],
)
def test_columns_with_two_readings_are_refused(structure, header, pattern, message):
    with pytest.raises(ValueError, match=message):
        structure(header, pattern)


@pytest.mark.parametrize(
    "header", ["k [1/bohr] S", "k (bohr^-1) S(k)", "# k in inverse bohr", "k*a0 S"]
)
def test_wavenumbers_in_atomic_units(tmp_path, header):
    np.savetxt(tmp_path / "S.dat", np.column_stack([K, S]), header=header, comments="")
    np.testing.assert_allclose(read_table(tmp_path / "S.dat", "S", rs=4), [K / solve(4).kf, S])
