@echo off
rem Double-click to open the dashboard. In a terminal it takes any command, as in: CareReach solve chw.toml
setlocal DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto not_unzipped

rem Another Python on this computer must not mix with this one, and nothing is written into this folder.
set "PYTHONHOME="
set "PYTHONPATH="
set "PYTHONNOUSERSITE=1"
set "PYTHONUTF8=1"
set "NUMBA_CACHE_DIR=%LOCALAPPDATA%\carereach\Cache"
set "PYTHONPYCACHEPREFIX=%LOCALAPPDATA%\carereach\Cache\python"
"%~dp0python\python.exe" -P "%~dp0python\launcher.py" %*
set "CODE=%ERRORLEVEL%"
if "%CODE%"=="0" exit /b 0
if "%~1"=="" goto failed
if exist "%~1" goto failed
exit /b %CODE%

:failed
echo.
echo CareReach has stopped, with code %CODE%. Any lines above say why. Your saved work is not affected.
echo If files are missing or damaged, unzip CareReach again, into a new folder.
echo If it happens again, send a picture of this window to whoever gave you CareReach.
pause
exit /b %CODE%

:not_unzipped
echo CareReach cannot start from inside the zip file, or without the folder "python" beside it.
echo Right-click the zip file, choose "Extract All", and double-click CareReach in the new folder.
pause
exit /b 1
