"""What a district hands to its province, its teams and its villages: workbook, calendars, catchment pages, notices."""
