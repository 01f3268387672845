@echo off
rem Double-click to open the console on your own ledger. Closing this window stops it.
cd /d "%~dp0"
where py >nul 2>nul
if %errorlevel%==0 (py -3 run.py %*) else (python run.py %*)
if errorlevel 1 (
  echo.
  echo vwem-ledger needs Python 3.11 or later: https://www.python.org/downloads/
  pause
)
