"""Writes the rows that it reads as JSON into partitioned folders, as Parquet and as CSV."""
import json
import sys

from pyspark.sql import SparkSession

settings = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1", "spark.driver.memory": "512m"}
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
spark.sparkContext.setLogLevel("ERROR")
rows = spark.createDataFrame(json.load(sys.stdin), "v int, year int, city string, at string")
writer = rows.withColumn("at", rows["at"].cast("timestamp")).write.partitionBy("year", "city", "at")
writer.parquet(sys.argv[1] + "/parquet")
writer.csv(sys.argv[1] + "/csv", header=True)
