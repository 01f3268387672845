"""What each table holds, in English and Vietnamese."""

TABLE_NOTES = {
    "participants": (
        "Generators, buyers, customers and the operator.",
        "Đơn vị phát điện, đơn vị mua điện, khách hàng và đơn vị vận hành.",
    ),
    "plants": (
        "Each plant and how it trades. k turns terminal energy into metered energy.",
        "Nhà máy và hình thức tham gia. k quy đổi sản lượng đầu cực về vị trí đo đếm.",
    ),
    "units": (
        "Generating units. name is what the dispatch log calls the unit.",
        "Các tổ máy. name là tên tổ máy trong nhật ký lệnh DIM.",
    ),
    "meters": (
        "What each meter measures. Its readings are multiplied by factor.",
        "Đối tượng đo của từng công tơ. Số đo được nhân với factor.",
    ),
    "parameters": (
        "Dated values. An empty subject is the market. 0.08 is 8%.",
        "Thông số theo ngày hiệu lực. Để trống subject nếu áp dụng toàn thị trường. 0.08 là 8%.",
    ),
    "meter_readings": (
        "Energy in each half-hour, whatever the period's length.",
        "Điện năng giao và nhận trong từng 30 phút.",
    ),
    "reactive_readings": (
        "Reactive energy. It is kept and not settled.",
        "Điện năng phản kháng, chỉ lưu và không thanh toán.",
    ),
    "scada_samples": (
        "Power samples, for estimating missing readings.",
        "Mẫu công suất, dùng để ước tính số liệu đo đếm bị thiếu.",
    ),
    "monthly_registers": ("A plant's energy by the month's register.", "Sản lượng của nhà máy theo chỉ số chốt tháng."),
    "bids": ("Cumulative MW and a price for each band.", "Ngưỡng công suất lũy kế và giá chào của từng dải."),
    "dispatch_orders": (
        "When each ramp starts, and its target.",
        "Thời điểm bắt đầu thực hiện lệnh và công suất cần đạt.",
    ),
    "contract_quantities": (
        "Qc of a plant or a direct-purchase contract.",
        "Qc của nhà máy hoặc của hợp đồng mua bán điện trực tiếp.",
    ),
    "prices": (
        "Published prices and the loss factor. Give at least one column.",
        "Giá và hệ số tổn thất đã công bố. Điền ít nhất một cột.",
    ),
    "price_schedule": (
        "Each unit's MW in the published price schedule.",
        "Công suất tổ máy trong lịch tính giá đã công bố.",
    ),
    "hour_ahead_schedule": (
        "Each unit's MW in the hour-ahead schedule.",
        "Công suất tổ máy trong lịch huy động giờ tới.",
    ),
    "capacity_schedule": (
        "The MW on which CAN was paid before 2019.",
        "Công suất được thanh toán giá CAN trước năm 2019.",
    ),
    "reserves": (
        "Reserve for frequency control. No row is no reserve.",
        "Dự phòng điều tần. Không có dòng nghĩa là không có dự phòng.",
    ),
    "load_forecasts": (
        "A buyer's forecast energy in each period.",
        "Sản lượng dự báo của đơn vị mua điện trong từng chu kỳ.",
    ),
    "events": (
        "Tests, start-ups and other events. With no end, one is still running.",
        "Thí nghiệm, khởi động và sự kiện khác. Để trống end nếu chưa kết thúc.",
    ),
    "outages": (
        "Trips, repairs and returns of a unit or a boiler.",
        "Sự cố, sửa chữa và trả lại vận hành của tổ máy hoặc lò hơi.",
    ),
    "other_charges": (
        "Taxes, fees and services added to a month's invoice.",
        "Thuế, phí và dịch vụ cộng vào hóa đơn tháng.",
    ),
    "dppa_contracts": (
        "Forward contracts between a plant and a customer.",
        "Hợp đồng kỳ hạn giữa nhà máy và khách hàng.",
    ),
    "retail_tariffs": ("The retail price between two times of day.", "Giá bán lẻ trong từng khung giờ."),
    "loss_rates": (
        "A supplier's distribution losses, as fractions.",
        "Tỷ lệ tổn thất lưới phân phối, viết dạng số thập phân.",
    ),
    "time_of_use_registers": (
        "What a customer's three registers advanced by.",
        "Sản lượng tháng của khách hàng theo ba khung giờ.",
    ),
    "private_wires": ("Sales over the parties' own line.", "Mua bán điện qua đường dây kết nối riêng."),
    "balancing_costs": (
        "The costs behind a year's balancing charge.",
        "Các chi phí dùng để tính khoản bù trừ chênh lệch của năm.",
    ),
    "retail_sales": ("A supplier's sales in a month.", "Sản lượng thương phẩm tháng của đơn vị cung cấp."),
    "signing_keys": (
        "The public key with which a participant signs.",
        "Khóa công khai để kiểm tra chữ ký của thành viên.",
    ),
    "outage_evidence": (
        "When one source saw the stop that the outage log has at logged_time.",
        "Thời điểm sự cố hoặc bắt đầu sửa chữa theo từng nguồn.",
    ),
    "event_evidence": (
        "When one source saw an event start or end.",
        "Thời điểm bắt đầu hoặc kết thúc sự kiện theo từng nguồn.",
    ),
    "regional_prices": ("The marginal price in a unit's region.", "Giá biên của miền nơi đặt tổ máy."),
    "calendar_days": (
        "Days off and days worked that the built-in holidays lack.",
        "Ngày nghỉ và ngày làm bù chưa có trong lịch sẵn có.",
    ),
    "yearly_plans": (
        "Long-run mean output, and the year's factors a and b.",
        "Sản lượng bình quân nhiều năm và hệ số a, b của năm.",
    ),
    "monthly_plans": ("Each month of the year-ahead plan.", "Từng tháng trong kế hoạch năm tới."),
    "month_ahead_plans": ("A plant's output in the month-ahead plan.", "Sản lượng nhà máy trong kế hoạch tháng tới."),
    "revised_availability": (
        "A month's availability after repairs were moved.",
        "Khả dụng tháng sau khi thay đổi lịch sửa chữa.",
    ),
    "agreed_months": ("A month's Qc as the parties agreed it.", "Qc tháng do các bên thỏa thuận."),
    "agreed_weeks": (
        "A week's Qc as agreed. A week is named by its Monday.",
        "Qc tuần do các bên thỏa thuận. Tuần ghi theo ngày thứ Hai.",
    ),
    "reservoirs": ("How long a reservoir can hold water.", "Khả năng điều tiết của hồ chứa."),
    "stable_outputs": (
        "The minimum stable output of one of a plant's units.",
        "Công suất phát ổn định thấp nhất của một tổ máy.",
    ),
    "expected_output": (
        "Output in the month-ahead or week-ahead simulation.",
        "Sản lượng theo mô phỏng tháng tới hoặc tuần tới.",
    ),
    "declared_capacity": ("A plant's capacity in its default bids.", "Công suất nhà máy trong bản chào mặc định."),
    "early_repairs": (
        "Capacity left where a repair was brought forward.",
        "Công suất còn lại khi sửa chữa sớm hơn kế hoạch.",
    ),
    "hydrology_reports": (
        "Water and output so far this year, against the plan.",
        "Thủy văn và sản lượng từ đầu năm so với kế hoạch.",
    ),
    "low_water_reports": (
        "Last month's inflow and the expected opening level.",
        "Nước về tháng trước và mực nước dự kiến đầu tháng.",
    ),
    "buyer_forecasts": ("A buyer's forecast energy for a month.", "Sản lượng dự báo tháng của đơn vị mua điện."),
    "price_terms": (
        "The parts of a contract price in the base year. With no model, terms from 2025-02-01 are c12.",
        "Các thành phần giá hợp đồng tại năm cơ sở. Nếu không ghi model, điều khoản từ 01/02/2025 theo mẫu c12.",
    ),
    "fixed_prices": ("A contract's fixed price in each year.", "Giá cố định từng năm của hợp đồng."),
    "fuel_prices": (
        "In the units of the base prices in price_terms. heat_rate_factor is kHR, for the model c12.",
        "Cùng đơn vị với giá năm cơ sở trong price_terms. heat_rate_factor là kHR, dùng cho hợp đồng mẫu c12.",
    ),
    "minimum_wages": (
        "The monthly minimum wage of a plant's region.",
        "Lương tối thiểu tháng của vùng nơi đặt nhà máy.",
    ),
    "consumer_prices": (
        "The change on the year before, as a fraction.",
        "Mức thay đổi so với năm trước, viết dạng số thập phân.",
    ),
    "loan_schedules": ("Foreign principal due in a year.", "Nợ gốc ngoại tệ phải trả trong năm."),
    "loan_repayments": (
        "Foreign principal repaid, and the day's rate. Give repaid_usd, or currency, repaid_amount and its base rate.",
        "Nợ gốc ngoại tệ đã trả và tỷ giá ngày trả. Ghi repaid_usd, hoặc currency, repaid_amount và tỷ giá cơ sở.",
    ),
    "new_plants": ("Candidates for the year's best new plant.", "Các nhà máy được xét chọn nhà máy điện mới tốt nhất."),
    "year_ahead_output": ("Output in the year-ahead simulation.", "Sản lượng theo mô phỏng năm tới."),
    "year_ahead_prices": ("SMP in the year-ahead simulation.", "SMP theo mô phỏng năm tới."),
    "system_loads": ("The forecast load of the system.", "Phụ tải hệ thống dự báo."),
    "peak_loads": ("The forecast peak of each month.", "Phụ tải cực đại dự báo từng tháng."),
    "yearly_unit_plans": (
        "A thermal unit's load factor and variable cost in a year.",
        "Hệ số tải và chi phí biến đổi năm của tổ máy nhiệt điện.",
    ),
    "monthly_unit_plans": (
        "A thermal unit's load factor and variable cost in a month.",
        "Hệ số tải và chi phí biến đổi tháng của tổ máy nhiệt điện.",
    ),
    "water_values": (
        "A reservoir's water value. A week is named by its Monday.",
        "Giá trị nước của hồ. Tuần ghi theo ngày thứ Hai.",
    ),
    "diesel_costs": ("The variable cost of the dearest diesel unit.", "Chi phí biến đổi của tổ máy dầu DO đắt nhất."),
}
