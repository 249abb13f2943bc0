CREATE TEMPORARY VIEW readings USING tsfile OPTIONS (path 'examples/plant.tsfile');

SELECT site, device, round(avg(power), 1) AS mean_power, max(temperature) AS hottest
FROM readings
WHERE status = 'running'
GROUP BY site, device
ORDER BY site, device;
