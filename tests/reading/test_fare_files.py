from farewise.engine.gtfs import read_region

from .helpers import messages, places, read

FARES = "fare_id,price,currency_type\nnear,2.00,USD\nfar,3.00,USD"
PRODUCTS = "fare_product_id,fare_product_name,amount,currency\n"
ZONES = {"A": "1", "B": "2", "C": "3"}


def tables(region):
    return {name: dict(table.columns) for name, table in region.feeds[0].fare_tables.items()}


def test_fare_files_are_kept_as_text_with_their_lines(tmp_path):
    region = read(tmp_path, fare_products="Fare_Product_ID;amount;draft\n\n007;2,50;x", areas="area_id\nNA")
    products = region.feeds[0].fare_tables["fare_products"]
    assert products == ({"fare_product_id": ["007"], "amount": ["2,50"], "draft": ["x"]}, [3], True)
    assert tables(region)["areas"] == {"area_id": ["NA"]}


def test_unnamed_columns_are_recovered_when_they_are_zones(tmp_path):
    rules = "fare_id,route_id\nnear,red,1,2\nfar,red,1,3"
    region = read(tmp_path, zones=ZONES, fare_attributes=FARES, fare_rules=rules)
    assert tables(region)["fare_rules"]["destination_id"] == ["2", "3"]
    assert places(region) == [("fare_rules.txt", 2, 2)]


def test_unnamed_columns_that_are_not_zones_cost_all_fares(tmp_path):
    region = read(tmp_path, zones=ZONES, fare_attributes=FARES, fare_rules="fare_id,route_id\nnear,red,A,B")
    assert tables(region) == {}
    assert "4 cells under a header of 2 names" in messages(region)


def test_a_fare_does_not_outlive_its_rule(tmp_path):
    region = read(tmp_path, fare_attributes=FARES, fare_rules="fare_id,route_id\nnear,red,x\nfar,red")
    assert [columns["fare_id"] for columns in tables(region).values()] == [["far"], ["far"]]
    assert places(region) == [("fare_rules.txt", 2, 1)]


def test_an_unquoted_decimal_comma_is_never_a_price(tmp_path):
    region = read(tmp_path, fare_attributes=FARES.replace("2.00", "2,50"), fare_products=PRODUCTS + "p,Day,2,50,USD")
    assert tables(region) == {"fare_attributes": {"fare_id": ["far"], "price": ["3.00"], "currency_type": ["USD"]}}
    assert "all of Fares v2 is left out" in messages(region)


def test_a_comma_in_a_products_name_costs_nothing(tmp_path):
    products = tables(read(tmp_path, fare_products=PRODUCTS + "p,Day, adult,2.50,USD"))["fare_products"]
    assert (products["fare_product_name"], products["amount"]) == (["Day, adult"], ["2.50"])


def test_rules_with_no_header_do_not_leave_fares_that_match_everything(tmp_path):
    region = read(tmp_path, fare_attributes=FARES, fare_rules="near,red")
    assert tables(region) == {}
    assert "no column named fare_id" in messages(region)


def test_yamanashi_numbers_stops_along_each_route_so_its_fares_are_left_out(shared):
    region = read_region([shared / "feeds" / "yamanashi-2017.zip"])
    assert tables(region) == {}
    assert ("fare_rules.txt", 2, 102_070) in places(region)
