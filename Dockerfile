FROM python:3.11-slim

COPY pyproject.toml constraints.txt README.md /source/
COPY soilapp /source/soilapp
COPY templates /source/templates
COPY static /source/static
RUN pip install --no-cache-dir -c /source/constraints.txt /source \
    && useradd --system --uid 10001 soilapp \
    && install -d -o soilapp -m 700 /data

USER soilapp
ENV SOILAPP_DATA=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8080 8081
HEALTHCHECK CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8080/health', timeout=5)"]
ENTRYPOINT ["soilapp"]
CMD ["serve"]
